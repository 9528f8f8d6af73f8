namespace QlgGates.Machine;

/// <summary>
/// A register of an even number of amplitudes, each as real part then imaginary part. Kernels are written once
/// against this, and the JIT compiles them for each width. Arithmetic is on the doubles, not on the complex numbers.
/// </summary>
internal unsafe interface IVector<TSelf>
    where TSelf : struct, IVector<TSelf>
{
    /// <summary>The amplitudes in a vector.</summary>
    static abstract int Count { get; }

    static abstract TSelf operator +(TSelf a, TSelf b);

    static abstract TSelf operator -(TSelf a, TSelf b);

    static abstract TSelf operator *(TSelf a, TSelf b);

    /// <summary>a·b + c, fused where the processor can.</summary>
    static abstract TSelf MultiplyAdd(TSelf a, TSelf b, TSelf c);

    static abstract TSelf Repeat(double value);

    static abstract TSelf Repeat(double real, double imaginary);

    static abstract TSelf Load(Complex* source);

    void Store(Complex* destination);

    /// <summary>
    /// Stores past the caches, at an aligned address. A memory barrier must follow before other threads read it.
    /// </summary>
    void Stream(Complex* destination);

    /// <summary>Exchanges the real and imaginary part of each amplitude.</summary>
    TSelf SwapParts();

    /// <summary>Exchanges amplitudes 0 and 1, 2 and 3.</summary>
    TSelf SwapNeighbours();

    /// <summary>The sum of all the doubles.</summary>
    double Sum();

    /// <summary>c − a·b.</summary>
    static abstract TSelf MultiplySubtract(TSelf a, TSelf b, TSelf c);

    /// <summary>
    /// Each amplitude's first double from a, and then from b. With <see cref="Odds"/>, this is its own inverse.
    /// </summary>
    static abstract TSelf Evens(TSelf a, TSelf b);

    /// <summary>Each amplitude's second double from a, and then from b.</summary>
    static abstract TSelf Odds(TSelf a, TSelf b);

    static abstract TSelf Gather(Complex* origin, long* offsets);

    void Scatter(Complex* origin, long* offsets);

    /// <summary>
    /// Gathers at the origin and at each of the next <see cref="Count"/> − 1 amplitudes. Results beyond those are zero.
    /// </summary>
    static abstract void LoadTransposed(Complex* origin, long* offsets, out TSelf a, out TSelf b, out TSelf c, out TSelf d);

    /// <summary>The reverse of <see cref="LoadTransposed"/>.</summary>
    static abstract void StoreTransposed(Complex* origin, long* offsets, TSelf a, TSelf b, TSelf c, TSelf d);
}
