Prints a greeting

Eleven times round: this fills the next six cells with 66 99 110 44 33 and 11
+++++++++++[>++++++>+++++++++>++++++++++>++++>+++>+<<<<<<-]

>++++++.>++.>--..+++.           Hello
>.>-.                           a comma and a space
<<++++++++.--------.+++.------. worl
<-.                             d
>>>+.>-.                        an exclamation mark and a new line
