"""The commands that make and publish a warehouse. The others read one."""
