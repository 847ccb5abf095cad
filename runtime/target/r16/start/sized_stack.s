; The stack that --stack asked for.
__stack_low:
        .zero WORDS
__stack_high:
