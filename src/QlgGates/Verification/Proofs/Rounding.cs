namespace QlgGates.Verification.Proofs;

/// <summary>
/// What rounding can explain. Each function takes the summed rounding of just those gates that made a deviation, so that
/// thousands of gates elsewhere hide nothing.
/// </summary>
internal static class Rounding
{
    /// <summary>The spacing of doubles at 1.</summary>
    public const double Unit = 1.0 / (1L << 52);

    /// <summary>The deviation if all errors point one way. Nothing up to it is evidence of a difference.</summary>
    public static double Most(double rounding) => rounding + Math.Min(rounding, 16 * Unit);

    /// <summary>The deviation if the errors are independent. A proof overlooks no more than this.</summary>
    public static double Likely(double rounding) => Math.Min(rounding, 2.5 * Math.Sqrt(rounding * Unit));

    /// <summary>The share of a deviation that a proof must count.</summary>
    public static double Excess(Deviation deviation, double rounding) =>
        deviation.Least <= Likely(rounding) ? 0 : deviation.Most * (1 - (Likely(rounding) / deviation.Least));

    public static double Excess(double deviation, double rounding) => Math.Max(0, deviation - Likely(rounding));
}
