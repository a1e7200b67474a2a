"""Judging the paper: the speed-up of MP_KM-M over MP_LS, and the claims about it."""
