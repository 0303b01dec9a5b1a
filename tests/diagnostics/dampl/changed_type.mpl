ready = True;
ready = [1];
