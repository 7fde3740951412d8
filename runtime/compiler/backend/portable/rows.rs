rows! {
    (Accumulate Set Advance IfCell), (Accumulate Set Increase Advance IfCellZero IfBefore),
    (Accumulate Set),

    (Add Add Wide.Right Wide.Right), (Add Add), (Add Linear.Right SpendLinear.Left),
    (Add Linear.Right), [Add SpendLinear.Left Set Load Linear.Left Advance IfCell],
    (Add SpendLinear.Left), (Add Wide.Right Add Linear.Right), (Add Wide.Right Wide.Right),

    (Advance IfBefore IfCellZero Increase Increase IfCellZero IfPast), (Advance IfBefore),
    (Advance IfCell), (Advance IfCellZero), (Advance IfIs), (Advance IfIsNot), (Advance IfPast),

    (Constant WideMultiply.Right SpendLinear.Left IfPast Spend Locate WidePut.Left),

    (Divide Multiply Linear.Right Offset),

    (Fetch Add.Left Put.Left Fetch IfNotBelow.Left),

    (IfBefore IfPast IfCell IfCell IfCell), (IfBefore IfPast Load Offset Accumulate Set IfCellZero),
    (IfBefore IfPast Load SpendLinear.Left),
    [IfBefore IfPast Load Store.Left Load Store.Left Load Store.Left Offset Advance IfIsNot.Left],
    [IfBefore IfPast Load Store.Left Offset Offset Advance IfIsNot.Left],
    [IfBefore IfPast Load Store Offset Offset Advance IfIsNot],
    (IfBefore IfPast Set IfCellZero Increase IfCellZero),
    (IfBefore IfPast Set Set Set Load Linear.Left Offset.Left), (IfBefore IfPast),

    (IfCell IfCell IfCell Load IfIsNot.Left), (IfCell IfCell IfCell), (IfCell IfCell),
    (IfCell Load IfIs.Left IfCellZero), (IfCell Load IfIsNot.Left IfCell Load IfIsNot.Left),
    (IfCell Load IfIsNot.Left IfCell), [IfCell Load Offset.Left Store Set Advance IfCell],
    [IfCell Load SpendLinear.Left Set Advance IfCellZero IfPast],
    [IfCell Set Advance IfCellZero IfPast],

    [IfCellZero IfCell IfCell Load IfIs.Left Load Accumulate.Left Set Increase Advance IfCellZero
     IfBefore],
    (IfCellZero IfCell IfCell Load IfIs.Left Load SpendLinear.Left),
    (IfCellZero IfCell IfCell Load Offset Load IsBelow.Left Choose.Left), (IfCellZero IfPast),
    (IfCellZero Load SpendLinear.Left Accumulate.Left Advance IfCellZero),

    (IfEqual Offset IsBelow.Right Choose.Left Linear.Right IfIsNot.Left Accumulate Offset
     IsBelow.Right Choose.Left),

    (IfIs IfCellZero IfCell Linear Load Offset.Left),

    [IfPast Add SpendLinear.Left Set Load Linear.Left Offset.Left Advance IfIsNot.Left],
    (IfPast IfCellZero), (IfPast Increase IfCellZero),
    (IfPast Increase Locate WidePut.Left WideFetch Wide.Left Locate IfWideBelow.Right Point Scan
     IfPast),
    (IfPast Linear IfIsNot.Left IfIsNot),
    [IfPast Load Store Load Store.Left Load Store.Left Offset Advance IfIsNot],
    [IfPast Load Store.Left Offset Advance IfIsNot], (IfPast Offset Add Add),
    [IfPast Set Load Linear.Left Offset.Left Advance IfIsNot.Left],
    [IfPast Set Load Linear Offset.Left Advance IfIsNot.Left],
    [IfPast Set Load Linear Offset Advance IfIsNot],
    [IfPast Set Set Load Linear Offset.Left Load Linear.Left Advance IfIsNot], (IfPast Spend),

    [Increase Advance IfCell], (Increase Advance), (Increase IfCellZero),
    (Increase Increase Advance IfCell),
    (Increase Increase Increase Increase Advance IfCellZero IfPast), (Increase Increase),
    (Increase Locate WidePut.Left), (Increase Scan IfBefore),

    (IsBelow Choose.Left IfIs.Left),
    (IsBelow Choose.Left Load Linear.Left IfIs Linear Offset IsBelow.Right Choose.Left),
    (IsBelow Choose.Left),
    [IsBelow Linear.Right Accumulate.Left Set Load Linear.Left Offset.Left Advance IfCell],
    [IsBelow Linear Accumulate Set Load Linear Offset Advance IfCell],

    (IsEqual Choose.Left Store.Left), (IsEqual Choose.Left),

    (Linear Accumulate.Left Set Load Linear.Left Offset.Left Advance IfCell), (Linear And),
    (Linear IfIs), (Linear IfIsNot), (Linear IsBelow.Left IsBelow), (Linear IsEqual),
    (Linear Linear Linear.Left IfIsNot.Left), (Linear Linear), (Linear Multiply),
    (Linear Offset IsBelow Choose.Left), (Linear Offset IsEqual Choose.Left),
    (Linear Offset Linear Add Add), (Linear Offset.Left Offset IsBelow.Right Choose.Left),
    (Linear Offset Offset IsBelow Choose.Left), (Linear Offset),
    (Linear SpendLinear.Left Accumulate Store),
    (Linear Store.Left Accumulate Load Set Set Linear.Left Linear.Left),
    (Linear Store.Left IsBelow.Left IsBelow), (Linear Store.Left Linear Store), (Linear Store.Left),
    (Linear Store),

    [Load Accumulate.Left Accumulate.Left Set Advance IfCell],
    [Load Accumulate Accumulate Set Advance IfCell],
    [Load Accumulate Load Store.Left Accumulate.Left Set Advance IfCell],
    [Load Accumulate.Left Set Advance IfCell], (Load Accumulate), (Load IfIs.Left IfCell),
    (Load IfIs.Left Load IfIs.Left Load IfIs.Left Load IfIs.Left Load IfIs.Left IfCellZero),
    (Load IfIs.Left Load IfIsNot.Left), (Load IsEqual.Left Linear IsEqual), (Load IsEqual),
    [Load Linear Accumulate Set Advance IfCell],
    (Load Linear.Left Load Linear.Left Offset.Left Advance IfCell),
    (Load Linear.Left Load Linear.Left), (Load Linear Load Linear),
    (Load Linear.Left Offset.Left Load Linear.Left Advance IfIsNot), (Load Linear Offset),
    (Load Linear.Left Store.Left IsBelow.Left Add Add WideMultiply),
    [Load Linear Store.Left Set Set Advance IfCell], (Load Linear Store.Left), (Load Linear.Left),
    (Load Linear), [Load Load Accumulate Linear Accumulate Set Advance IfCell],
    [Load Load Linear.Right Wide Add Linear.Right SpendLinear.Left Store Accumulate Set Advance
     IfCell],
    (Load Load Linear.Right), (Load Load Linear), (Load Load), (Load Offset.Left Add Load),
    [Load Offset Load Accumulate Linear.Right Accumulate.Left Set Advance IfCell],
    (Load Offset.Left), (Load Offset), (Load Set Load),
    [Load SpendLinear.Left Accumulate.Left Set Advance IfCell],
    [Load SpendLinear.Left Linear.Right Accumulate.Left Set Advance IfCell],
    [Load SpendLinear.Left Store.Left Advance IfCell],
    [Load SpendLinear.Left Store.Left Increase Advance IfCell], (Load SpendLinear.Left),
    [Load Store Accumulate Set Set Advance IfCell],
    [Load Store.Left Advance IfCell Set IfBefore Load Accumulate.Left Set Set Advance IfCell],
    [Load Store Increase Advance IfCell], [Load Store Load Accumulate.Left Set Set Advance IfCell],
    (Load Store.Left), (Load Store),

    (Locate Scan Locate Wide),
    (Locate WideFetch IfWideNotBelow.Right IsBelow Offset.Left Accumulate.Left),
    (Locate WideFetch Wide.Left Locate IfWideBelow.Right Point Scan Locate Wide.Left),
    (Locate WideFetch Wide.Left Locate IfWideBelow Point Scan Locate Wide),
    (Locate WidePut.Left IfCellZero Load Accumulate.Left Advance IfCellZero),
    (Locate WidePut.Left WideFetch Point.Left IfBefore IfPast), (Locate WidePut),

    (Offset Accumulate.Left Set IfCellZero), (Offset Add Add), (Offset Advance IfIsNot),
    (Offset IsBelow.Right Choose.Left IsBelow.Left Choose.Left),
    (Offset IsBelow Choose.Left IsBelow), (Offset IsBelow Choose.Left), (Offset IsBelow),
    (Offset IsEqual Choose.Left Store), (Offset IsEqual Choose.Left),
    (Offset Load IsEqual Choose.Left), (Offset Load Linear Advance IfIsNot),
    (Offset Load Load Wide.Right Load Wide.Right Wide.Right Add Add),
    (Offset Offset IsBelow Choose.Left), (Offset Offset Offset IfIsNot.Left), (Offset Offset),
    (Offset Put.Left Jump), (Offset Put.Left Offset Put.Left), (Offset Store.Left),

    (Put Put WideFetch Put),

    (Scan IfBefore), (Scan IfPast),

    (Set Advance IfCell),
    (Set IfBefore Load SpendLinear.Left Accumulate.Left Set Set Advance IfCell), (Set IfBefore),
    (Set IfCellZero), (Set IfIs), (Set Increase Advance IfCellZero IfPast), (Set Increase IfBefore),
    [Set Load Linear.Left Advance IfCell], (Set Load Linear Offset),
    (Set Locate WidePut.Left WideFetch Wide.Left Locate IfWideBelow.Left Point Scan IfBefore),
    (Set Set Advance IfCell), (Set Set Set Increase Load Linear.Left Load Linear), (Set Set Set),
    (Set Set),

    (ShiftRight Offset Or.Left), (ShiftRight SpendLinear.Left IfBefore Spend),
    (ShiftRight SpendLinear.Left),

    (Spend IfCellZero), [Spend Increase Advance IfCell], (Spend Set IfBefore),

    (SpendLinear Store),

    (Store Store),

    (Wide Add Linear.Right),
    (Wide Add Wide.Right Wide.Right Wide.Right SpendLinear.Left Store Store Store),
    (Wide Add WideMultiply.Left Wide.Right Wide.Right Add WideMultiply.Right Wide.Right Wide.Right),
    (Wide Add), (Wide Linear.Left), (Wide Load), (Wide SpendLinear.Left Set Set),
    (Wide Wide.Right Load Linear.Right SpendLinear.Left Store), (Wide Wide.Right),

    (WideFetch Fetch.Right IfIsNot.Left Fetch Wide), (WideFetch Fetch.Right Put.Left),
    (WideFetch Fetch Put), (WideFetch IfWideNotBelow.Right),
    (WideFetch Offset WidePut.Left WideFetch IfIs),
    (WideFetch Wide Locate IfWideBelow.Right Point Scan IfPast),
    (WideFetch Wide Locate IfWideBelow Point),
    (WideFetch Wide.Left WideFetch IfWideNotBelow.Right WidePut),
    (WideFetch WideFetch IfWideNotBelow.Right Wide WidePut.Left), (WideFetch WideFetch Wide),

    (WideMultiply Wide.Right Wide.Right),

    (WidePut WideFetch Wide Wide.Right WidePut WideFetch.Right IfIs.Left),
}
