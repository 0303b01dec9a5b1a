tuple Bird{name};
tuple Fish{name};
birds = Bird[];
birds[] = Fish{"cod"};
