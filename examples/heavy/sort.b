INSERTION SORT

Reads its input to the end and prints the bytes in order in lines of 80; line ends are left out

Each new byte is carried along the sorted list; at each place the smaller of two bytes stays and
the larger goes on; they are compared by counting both down

  cells 0 to 5   an empty record that ends the walk home; the byte just read is kept in it
  then six cells a byte: in use; the byte; the byte being carried; scratch; a flag; the smaller

Read a byte
>,[
  ----------[
    It is no line end: carry it along the list
    ++++++++++[->>>>>>>+<<<<<<<]>>>>>[
      Count the byte of this place down and the carried one with it while that lasts
      >[
        ->>>>>>>+<<<<<<[->+>+<<]>[-<+>]
        >[[-]<<->>>+<]<<<
      ]

      What they had in common is the smaller; the larger goes on
      >>>>[-<<<<+>>>>]<<<[->>>>>>+<<<<<<]>>>>
    ]

    The largest makes a new record; go home
    >>[-<+>]<<+[<<<<<<]>
  ]

  Read the next
  ,
]

Print the list; the room left on the line travels along
>>>>>>>>>++++++++[-<++++++++++>]<<<<[
  >.>>->+<[>-]>[-<++++++++++.[-]>++++++++[-<++++++++++>]>]<<[->>>>>>+<<<<<<]>>>
]
