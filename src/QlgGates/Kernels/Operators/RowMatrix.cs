using System.Runtime.CompilerServices;
using QlgGates.Machine;

namespace QlgGates.Kernels;

/// <summary>
/// A sparse square matrix that mixes the long rows of a state, and acts alike along each. Threads may share it.
/// </summary>
/// <remarks>
/// Row by row, every entry would read a row from memory. So a narrow strip of all rows is packed into the cache, and the whole
/// matrix is applied there.
/// </remarks>
/// <param name="starts">Where each row's entries start, and at last their count.</param>
/// <param name="entries">Row after row.</param>
/// <param name="rowLength">The amplitudes in a row of the state. It is at least <see cref="Strip"/>.</param>
internal sealed unsafe class RowMatrix(int[] starts, RowMatrix.Entry[] entries, long rowLength)
{
    /// <summary>The amplitudes of a row in a strip: two cache lines.</summary>
    public const int Strip = 2 * Prefetch.LineLength;

    /// <summary>How many rows ahead to prefetch.</summary>
    private const int Ahead = 16;

    [ThreadStatic]
    private static TileRoom? s_room;

    private readonly bool _isReal = Array.TrueForAll(entries, entry => entry.Value.Imaginary == 0);

    public long Bytes => (4L * starts.Length) + ((long)sizeof(Entry) * entries.Length);

    private int Rows => starts.Length - 1;

    private long Strips => (rowLength + Strip - 1) / Strip;

    /// <summary>Adds the matrix times the source to the image.</summary>
    public void AddTo(Complex* image, Complex* source)
    {
        int items = Workers.Items(Rows * rowLength, Math.Min(Strips, 128));
        Workers.Run(new Work(this, image, source, items), items, Rows * rowLength);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AskFor(Complex* strip)
    {
        Prefetch.Line(strip);
        Prefetch.Line(strip + Prefetch.LineLength);
        Prefetch.Line(strip + Strip - 1);
    }

    /// <summary>The last strip of a row may be short. It is packed from further back.</summary>
    private void AddStrip<TVector>(Complex* image, Complex* source, Complex* tile, long wanted)
        where TVector : struct, IVector<TVector>
    {
        long first = Math.Min(wanted, rowLength - Strip);
        Pack<TVector>(source + first, tile);
        if (_isReal)
        {
            Add<TVector, OnlyReal>(image + first, tile, (int)(wanted - first));
        }
        else
        {
            Add<TVector, AnyComplex>(image + first, tile, (int)(wanted - first));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Pack<TVector>(Complex* source, Complex* tile)
        where TVector : struct, IVector<TVector>
    {
        for (int row = 0; row < Rows; row++, source += rowLength, tile += Strip)
        {
            AskFor(source + (Ahead * rowLength));
            for (int i = 0; i < Strip; i += TVector.Count)
            {
                TVector.Load(source + i).Store(tile + i);
            }
        }
    }

    /// <summary>Adds the matrix times a packed strip, apart from the first so many amplitudes of each row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Add<TVector, TValue>(Complex* image, Complex* tile, int skipped)
        where TVector : struct, IVector<TVector>
        where TValue : struct
    {
        TVector turn = VectorMixer<TVector>.Imaginary(1);
        Complex* sums = stackalloc Complex[Strip];
        for (int row = 0; row < Rows; row++, image += rowLength)
        {
            AskFor(image + (Ahead * rowLength));
            ReadOnlySpan<Entry> own = entries.AsSpan(starts[row]..starts[row + 1]);
            for (int i = 0; i < Strip; i += 2 * TVector.Count)
            {
                TVector first = default,
                    second = default,
                    firstCrossed = default,
                    secondCrossed = default;
                foreach (ref readonly Entry entry in own)
                {
                    Complex* source = tile + ((long)entry.Column * Strip) + i;
                    TVector x = TVector.Load(source),
                        y = TVector.Load(source + TVector.Count),
                        real = TVector.Repeat(entry.Value.Real);
                    first = TVector.MultiplyAdd(real, x, first);
                    second = TVector.MultiplyAdd(real, y, second);
                    if (typeof(TValue) == typeof(AnyComplex))
                    {
                        TVector imaginary = TVector.Repeat(entry.Value.Imaginary);
                        firstCrossed = TVector.MultiplyAdd(imaginary, x, firstCrossed);
                        secondCrossed = TVector.MultiplyAdd(imaginary, y, secondCrossed);
                    }
                }

                if (typeof(TValue) == typeof(AnyComplex))
                {
                    first = TVector.MultiplyAdd(turn, firstCrossed.SwapParts(), first);
                    second = TVector.MultiplyAdd(turn, secondCrossed.SwapParts(), second);
                }

                Complex* target = (skipped == 0 ? image : sums) + i;
                (skipped == 0 ? first + TVector.Load(target) : first).Store(target);
                (skipped == 0 ? second + TVector.Load(target + TVector.Count) : second).Store(target + TVector.Count);
            }

            for (int i = skipped; i is > 0 and < Strip; i++)
            {
                image[i] += sums[i];
            }
        }
    }

    internal readonly record struct Entry(int Column, Complex Value);

    private readonly struct Work(RowMatrix matrix, Complex* image, Complex* source, int items) : IWork
    {
        public void Run<TVector>(int item)
            where TVector : struct, IVector<TVector>
        {
            Complex* tile = (s_room ??= new TileRoom()).For((long)matrix.Rows * Strip);
            for (
                long strip = Workers.Cut(matrix.Strips, item, items);
                strip < Workers.Cut(matrix.Strips, item + 1, items);
                strip++
            )
            {
                matrix.AddStrip<TVector>(image, source, tile, strip * Strip);
            }
        }
    }
}
