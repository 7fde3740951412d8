Prints a line of input backwards

>,[                   until the input ends
    ----------[       unless this is the new line
        ++++++++++>   keep it and go on to an empty cell
    ],
]
<[.<]                 print back to the first cell: it was left empty
++++++++++.           and end the line
