; What keeps the heap and the stack apart; stdlib/heap.rc says how. Until the heap is used, any SP is above the limit.
__stack_margin:
        .word MARGIN
__stack_limit:
        .word 1
