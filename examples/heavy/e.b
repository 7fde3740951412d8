FIVE HUNDRED DIGITS OF E

Sums the series from its far end: for each k from 255 down to 1 a long number is divided by k and
1 is added to it

The number has 252 limbs in base 100; the remainder times 100 does not fit in a cell so the
division deals out one unit at a time against a countdown from k

  cell 0   k
  cells 1 to 9   an empty record that ends the walk home
  then nine cells a limb: in use; the limb; the remainder brought in; units to deal;
  the countdown; two flags; units dealt since it last ran out; the quotient

Lay out the limbs and start from 1
>>>>>>>>>>>>>----[-[->>>>>>>>>+<<<<<<<<<]<<<+>>>>>>>>>>>>]<<<<<<<<<<<<[<<<<<<<<<]
>>>>>>>>>>+<<<<<<<<<<<-[
  EACH K: divide from the top limb down
  [->>>>>>>>>>>>>>+<<<<<<<<<<<<<+<]>[-<+>]>>>>>>>>>[
    Deal a hundred units for each one brought in
    >>[->>>++++++++++[-<<++++++++++>>]<<[->>>>+<<<->+<[>-]>[->>[-<<<+>>>]>+<<<>]<<<]<]

    Deal the limb itself
    <[->>>>>>+<<<->+<[>-]>[->>[-<<<+>>>]>+<<<>]<<<<<]

    Keep the quotient; pass on the remainder and k
    >>>>>>>[-<<<<<<<+>>>>>>>]<[->>>>+<<<<<<<+>>>]<<<[->>>>>>>>>+<<<<<<<<<]>>>>>
  ]

  Drop what is left over; go home and add 1
  >>[-]>>[-]<<<<<<<<<<<<<[<<<<<<<<<]>>>>>>>>>>+<<<<<<<<<<<-
]

Print the whole part and the point
>>>>>>>>>>>>++++++[-<++++++++>]<.>>++++++[-<++++++++>]<--.[-]++++++++++.[-]

Print ten lines of 25 limbs; the two counters travel along
>>>>>>>>>++++++++++[
  ->>+++++[-<+++++>]<[
    ->++++++++++<<<[->>>>>>+<<<->+<[>-]>[->>[-<<<+>>>]>+<<<>]<<<<<]
    >>>>>++++++[->>++++++++<<]>>.<<++++++[->++++++++<]>.
    <<<<<[->>>>>>>>>+<<<<<<<<<]>[->>>>>>>>>+<<<<<<<<<]>>>>>>>>>
  ]
  ++++++++++.[-]<
]
