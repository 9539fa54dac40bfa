"""Reports on a department: whether its input fits together, its shortages, its capacity and the hours worked."""
