=obj= 1
x 1
x1 0
y 0.5 # a comment
t -0.5
