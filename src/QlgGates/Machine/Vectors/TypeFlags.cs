namespace QlgGates.Machine;

// Type arguments that the JIT turns into constants, so that one generic body compiles to several loops without branches.
internal struct Yes;

internal struct No;

internal struct OnlyReal;

internal struct OnlyImaginary;

internal struct AnyComplex;
