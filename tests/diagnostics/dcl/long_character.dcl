char both = 'ab';
