A SIEVE OF COUNTDOWNS

Prints every hundredth prime below 50000

Each prime found so far has a record that counts down to its next multiple; for each number the
whole list is walked once and if no countdown ran out then the number is prime and joins the list

  cells  0 to  1   two counters whose product is the limit
  cells  2 to  4   primes to go until the next one is printed; two flags
  cells  5 to 19   the number in decimal: five digits kept as ten minus the digit; two flags each
  cells 20 to 23   the number in binary: low byte; two flags; high byte
  cells 24 to 33   an empty record that ends the walk home
  then ten cells a prime: in use; hit; countdown low; two flags; countdown high; two flags;
  the prime low; the prime high

Start from 1
>>>++++++++++[-<++++++++++>]>>+++++++++>>>++++++++++>>>++++++++++>>>++++++++++>>>++++++++++>
>>+<<<<<<<<<<<<<<<<<<<<------[
  ->>>+++++++[-<<-------->>]<<[
    -

    EACH NUMBER: count up in decimal and in binary
    >>>>->+<[>-]>[-<++++++++++>>>->+<[>-]>[-<++++++++++>>>->+<[>-]>[-<++++++++++>>>->+<[>-]
    >[-<++++++++++>>>-<<>]<<<<>]<<<<>]<<<<>]
    >>>>>>>>>>>>>+>+<[>-]>[->>+<<>]

    Walk the list: a countdown that runs out is wound up again and sets the hit flag; the
    flag is carried along
    >>>>>>>>>>>>[
      >>>+<[>-]>[->>-<<>]<<-
      >+<[>-]>[->>>+<[>-]>[->>[-<<<<<<+>>>>>+>]<[->+<]>>[-<<<<+>>+>>]<<[->>+<<]<<<<<<[-]
      +>>>>>>]<<<<>]
      <<<[->>>>>>>>>>+<<<<<<<<<<]>>>>>>>>>
    ]

    Carry the flag home
    >[-<<<<<<<<<<+>>>>>>>>>>]<<<<<<<<<<<[>[-<<<<<<<<<<+>>>>>>>>>>]<<<<<<<<<<<]>>+<[->-<]>[
      -

      No hit so it is prime: carry a copy to the end of the list and make a record of it
      <<<<<<[->>>>>>>>>>>>>>>>>+<<<<<<<<<<<<<+<<<<]>>>>[-<<<<+>>>>]
      <[->>>>>>>>>>>>>>>+<<<<<<<<<<<<<<+<]>[-<+>]
      >>>>>>>>>>[>>>[->>>>>>>>>>+<<<<<<<<<<]>[->>>>>>>>>>+<<<<<<<<<<]>>>>>>]
      >>>[-<+>>>>>>+<<<<<]>[->+>>>>+<<<<<]<<<<+[<<<<<<<<<<]

      Print it if it is a hundredth one; cell 21 is set once a digit was not zero
      <<<<<<<<<<<<<<<<<<<<<<->+<[>-]>[->++++++++++[-<<++++++++++>>]
        >>>>>>>>>>>>>>++++++++++<[->->+<<]>>[-<<+>>]<[->>>+<<+<]>[-<+>]>>[->+>>+<<<]
        >>>[-<<<+>>>]<<[[-]<<<++++++[-<++++++++>]<.>>>>]<<<<[-]
        <<<++++++++++<[->->+<<]>>[-<<+>>]<[->>>>>>+<<<<<+<]>[-<+>]>>>>>[->+>>+<<<]
        >>>[-<<<+>>>]<<[[-]<<<<<<++++++[-<++++++++>]<.>>>>>>>]<<<<<<<[-]
        <<<++++++++++<[->->+<<]>>[-<<+>>]<[->>>>>>>>>+<<<<<<<<+<]>[-<+>]>>>>>>>>[->+>>+<<<]
        >>>[-<<<+>>>]<<[[-]<<<<<<<<<++++++[-<++++++++>]<.>>>>>>>>>>]<<<<<<<<<<[-]
        <<<++++++++++<[->->+<<]>>[-<<+>>]<[->>>>>>>>>>>>+<<<<<<<<<<<+<]>[-<+>]
        >>>>>>>>>>>[->+>>+<<<]>>>[-<<<+>>>]<<[[-]<<<<<<<<<<<<++++++[-<++++++++>]
        <.>>>>>>>>>>>>>]<<<<<<<<<<<<<[-]
        <<<++++++++++<[->->+<<]>>[-<<+>>]<[->>>>>>>>>>>>>>>+<<<<<<<<<<<<<<+<]>[-<+>]
        >>>>>>>>>>>>>>[->+>>+<<<]>>>[-<<<+>>>]<<[[-]<<<<<<<<<<<<<<<++++++[-<++++++++>]
        <.>>>>>>>>>>>>>>>>]<<<<<<<<<<<<<<<<[-]
        >>>>>>>>>>>>>>>[-]++++++++++.[-]
      <<<<<<<<<<<<<<<<<<>]>>>>>>>>>>>>>>>>>>>>>>
    ]
    <<<<<<<<<<<<<<<<<<<<<<<<<
  ]
  <
]
