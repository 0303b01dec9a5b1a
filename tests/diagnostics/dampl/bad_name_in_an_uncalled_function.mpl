fun area(width, depth) { return width * detph; }
