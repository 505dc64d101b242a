"""The commands that make, publish and compare warehouses. The others read one."""
