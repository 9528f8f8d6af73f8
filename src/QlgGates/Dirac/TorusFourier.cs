using FftFlat;
using QlgGates.Machine;

namespace QlgGates.Dirac;

/// <summary>The Fourier transform of each component of an orbital, in place. One thread at a time may use it.</summary>
internal sealed class TorusFourier(Torus torus)
{
    private readonly Line[] _lines = [.. torus.Lengths.Select(length => new Line(length))];

    /// <summary>Σ ψ(r) e^(−ik·r) for each k = 2πn/L, stored where site n was.</summary>
    public void Forward(Span<Complex> orbital) => Transform(orbital, inverse: false);

    /// <summary>Undoes <see cref="Forward"/>.</summary>
    public void Inverse(Span<Complex> orbital) => Transform(orbital, inverse: true);

    /// <summary>The transform of a single line of any length.</summary>
    public static void OfLine(Complex[] values) => new Line(values.Length).Transform(values, 1, inverse: false);

    private void Transform(Span<Complex> orbital, bool inverse)
    {
        for (int axis = 0; axis < _lines.Length; axis++)
        {
            int stride = torus.Stride(axis) * torus.Components, block = stride * torus.Length(axis);
            for (int start = 0; start < orbital.Length && block > stride; start += block)
            {
                for (int offset = 0; offset < stride; offset++)
                {
                    _lines[axis].Transform(orbital[(start + offset)..], stride, inverse);
                }
            }
        }
    }

    /// <summary>A length that is no power of two goes by Bluestein's convolution with a chirp.</summary>
    private sealed class Line
    {
        private readonly int _length;
        private readonly FastFourierTransform _transform;
        private readonly Complex[] _work;
        private readonly Complex[]? _chirp;
        private readonly Complex[]? _kernel;

        public Line(int length)
        {
            long size = int.IsPow2(length) && length > 1 ? length : (long)BitOperations.RoundUpToPowerOf2(2 * (ulong)length);
            MemoryBudget.Require(3.0 * size * AmplitudeBuffer.BytesPerAmplitude, $"The transform of {length} sites");
            (_length, _transform, _work) = (length, new FastFourierTransform((int)size), new Complex[size]);
            if (size > length)
            {
                (_chirp, _kernel) = (new Complex[length], new Complex[size]);
                for (long n = 0; n < length; n++)
                {
                    _chirp[n] = Phase.Of(-Math.PI * (n * n % (2 * length)) / length);
                    _kernel[n] = _kernel[(size - n) % size] = Complex.Conjugate(_chirp[n]);
                }

                _transform.Forward(_kernel);
            }
        }

        /// <summary>The inverse is the same transform read backwards, and divided by the length.</summary>
        public void Transform(Span<Complex> values, int stride, bool inverse)
        {
            Span<Complex> work = _work;
            for (int n = 0; n < _length; n++)
            {
                work[n] = values[n * stride];
            }

            if (_chirp is null)
            {
                _transform.Forward(work);
            }
            else
            {
                Multiply(work, _chirp);
                work[_length..].Clear();
                _transform.Forward(work);
                Multiply(work, _kernel);
                _transform.Inverse(work);
                Multiply(work, _chirp);
            }

            double scale = 1.0 / _length;
            for (int n = 0; n < _length; n++)
            {
                values[n * stride] = inverse ? scale * work[n == 0 ? 0 : _length - n] : work[n];
            }
        }

        private static void Multiply(Span<Complex> values, ReadOnlySpan<Complex> factors)
        {
            for (int n = 0; n < factors.Length; n++)
            {
                values[n] *= factors[n];
            }
        }
    }
}
