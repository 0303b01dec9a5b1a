tuple Point{x};
points = Point[];
points[] = Point{1};
points$x = [1, 2, 3]; //@ stops here
