"""What a planner gets with a plan: its sentences, page, chart and workbook."""
