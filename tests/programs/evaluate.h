// Reads pairs of operands of type T, and writes the value of EXPRESSION for each, all as raw bytes.

#include <math.h>
#include <r16.h>

typedef unsigned long long U;

static U bits_of_float(float number)
{
    return number != number ? 1 : (union { float number; unsigned long bits; }){number}.bits;
}

static U bits_of_double(double number)
{
    return number != number ? 1 : (union { double number; U bits; }){number}.bits;
}

static T read(void)
{
    union { unsigned words[4]; T value; } operand;
    for (int i = 0; i < 4; i++) {
        operand.words[i] = r16_in();
        operand.words[i] |= (unsigned)r16_in() << 8;
    }
    return operand.value;
}

int main(void)
{
    while (r16_in() == 1) {
        T a = read(), b = read();
        U result = EXPRESSION;
        for (int i = 0; i < 8; i++, result >>= 8)
            r16_out(result);
    }
}
