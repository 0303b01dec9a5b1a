fun tag(depth, unit) { return str(depth) + unit; }
print(tag(12, units = "m"));
