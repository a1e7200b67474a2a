"""The paper's algorithms, MP_LS and MP_KM-M, and the untimed `mp`."""
