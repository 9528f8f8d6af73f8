using QlgGates.Simulation;

namespace QlgGates.Dirac;

/// <summary>The Fourier transform of each component of an orbital, in place. One thread at a time may use it.</summary>
internal sealed class TorusFourier(Torus torus)
{
    private readonly LineFourier[] _lines = [.. torus.Lengths.Select(length => new LineFourier(length))];

    /// <summary>Σ ψ(r) e^(−ik·r) for each k = 2πn/L, stored where site n was.</summary>
    public void Forward(Span<Complex> orbital) => Transform(orbital, inverse: false);

    /// <summary>Undoes <see cref="Forward"/>.</summary>
    public void Inverse(Span<Complex> orbital) => Transform(orbital, inverse: true);

    /// <summary>The transform of a single line of any length.</summary>
    public static void OfLine(Complex[] values) => new LineFourier(values.Length).Transform(values, 1, inverse: false);

    private void Transform(Span<Complex> orbital, bool inverse)
    {
        for (int axis = 0; axis < _lines.Length; axis++)
        {
            int stride = torus.Stride(axis) * torus.Components,
                block = stride * torus.Length(axis);
            for (int start = 0; start < orbital.Length && block > stride; start += block)
            {
                for (int offset = 0; offset < stride; offset++)
                {
                    _lines[axis].Transform(orbital[(start + offset)..], stride, inverse);
                }
            }
        }
    }
}
