using System.Runtime.CompilerServices;
using QlgGates.Machine;

namespace QlgGates.Kernels;

/// <summary>Multiplies the rows in a block that belong to three or more states of a gate by the matrix among those.</summary>
/// <remarks>All the gate's slots must be among the stage's.</remarks>
internal sealed unsafe class StageMatrix
{
    private const int Line = StageLayout.RowLength;

    /// <summary>The results that are summed at once.</summary>
    private const int Group = 4;

    /// <summary>By rows, with rows of zeros up to a whole group.</summary>
    private readonly Complex[] _matrix;
    private readonly uint _free;
    private readonly State[] _states;

    /// <summary>For each state, its <see cref="StageLayout.Signs"/>. It is null where four states have none.</summary>
    private readonly Complex[]? _signs;

    public StageMatrix(StageLayout layout, LinkedBlock block)
    {
        int size = block.States.Length;
        ulong[] strings = Array.ConvertAll(block.Strings, crossed => crossed ^ block.Strings[0]);
        _matrix = size % Group == 0 ? block.Matrix : [.. block.Matrix, .. new Complex[(-size & (Group - 1)) * size]];
        _free = layout.Row(~block.Slots);
        _states =
        [
            .. block.States.Zip(strings, (state, crossed) => new State(layout.Offset(state), layout.Row(crossed), crossed)),
        ];
        _signs = size == Group && !strings.ContainsAnyExcept(0UL) ? null : [.. strings.SelectMany(layout.Signs)];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Apply<TVector>(Complex* block, uint* rows, ulong context)
        where TVector : struct, IVector<TVector>
    {
        for (int lane = 0; lane < Line; lane += TVector.Count)
        {
            if (_signs is null)
            {
                MultiplyFour<TVector>(block + lane, rows);
            }
            else
            {
                Multiply<TVector>(block, rows, context, lane);
            }
        }
    }

    /// <summary>Σ (real + i·imaginary) x, from the sums Σ real·x and Σ imaginary·x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TVector Joined<TVector>(TVector real, TVector imaginary, TVector turn)
        where TVector : struct, IVector<TVector> => TVector.MultiplyAdd(turn, imaginary.SwapParts(), real);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add<TVector>(ref TVector real, ref TVector imaginary, Complex* entry, TVector x)
        where TVector : struct, IVector<TVector>
    {
        real = TVector.MultiplyAdd(x, TVector.Repeat(((double*)entry)[0]), real);
        imaginary = TVector.MultiplyAdd(x, TVector.Repeat(((double*)entry)[1]), imaginary);
    }

    /// <summary>A general gate on two qubits, whose amplitudes stay in registers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void MultiplyFour<TVector>(Complex* block, uint* rows)
        where TVector : struct, IVector<TVector>
    {
        // Loading the entries would take longer than multiplying. Three columns fit 32 registers, and the last is kept aligned.
        Column<TVector> first = new(_matrix, 0),
            second = new(_matrix, 1),
            third = new(_matrix, 2);
        Complex* unaligned = stackalloc Complex[((2 * Group) + 1) * Line];
        ref Column<TVector> fourth = ref Unsafe.AsRef<Column<TVector>>((void*)(((long)unaligned + 63) & -64));
        fourth = new(_matrix, 3);
        byte* a = (byte*)(block + _states[0].Offset),
            b = (byte*)(block + _states[1].Offset),
            c = (byte*)(block + _states[2].Offset),
            d = (byte*)(block + _states[3].Offset);
        (nuint row, nuint free) = (0, _free);
        do
        {
            nuint offset = rows[row];
            TVector x = TVector.Load((Complex*)(a + offset));
            first.Multiply(x, out TVector newA, out TVector newB, out TVector newC, out TVector newD);
            second.AddTo(TVector.Load((Complex*)(b + offset)), ref newA, ref newB, ref newC, ref newD);
            third.AddTo(TVector.Load((Complex*)(c + offset)), ref newA, ref newB, ref newC, ref newD);
            fourth.AddTo(TVector.Load((Complex*)(d + offset)), ref newA, ref newB, ref newC, ref newD);
            newA.Store((Complex*)(a + offset));
            newB.Store((Complex*)(b + offset));
            newC.Store((Complex*)(c + offset));
            newD.Store((Complex*)(d + offset));
            row = (row - free) & free;
        } while (row != 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Multiply<TVector>(Complex* block, uint* rows, ulong context, int lane)
        where TVector : struct, IVector<TVector>
    {
        State[] states = _states;
        int size = states.Length;
        Complex* unaligned = stackalloc Complex[((2 * size) + Group + 1) * Line];
        Complex* inputs = (Complex*)(((long)unaligned + 63) & -64),
            results = inputs + (size * Line);
        fixed (
            Complex* matrix = _matrix,
                signs = _signs
        )
        {
            uint row = 0;
            do
            {
                Complex* origin = (Complex*)((byte*)block + rows[row]) + lane;
                for (int i = 0; i < states.Length; i++)
                {
                    TVector sign = TVector.Load(signs + (((2 * i) + states[i].Parity(row, context)) * Line) + lane);
                    (sign * TVector.Load(origin + states[i].Offset)).Store(inputs + (i * Line));
                }

                for (int i = 0; i < size; i += Group)
                {
                    MultiplyGroup<TVector>(matrix + (i * size), size, inputs, results + (i * Line));
                }

                for (int i = 0; i < states.Length; i++)
                {
                    TVector sign = TVector.Load(signs + (((2 * i) + states[i].Parity(row, context)) * Line) + lane);
                    (sign * TVector.Load(results + (i * Line))).Store(origin + states[i].Offset);
                }

                row = (row - _free) & _free;
            } while (row != 0);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void MultiplyGroup<TVector>(Complex* entries, nint size, Complex* inputs, Complex* results)
        where TVector : struct, IVector<TVector>
    {
        TVector realA = default,
            realB = default,
            realC = default,
            realD = default;
        TVector imaginaryA = default,
            imaginaryB = default,
            imaginaryC = default,
            imaginaryD = default;
        for (Complex* end = entries + size; entries < end; entries++, inputs += Line)
        {
            TVector x = TVector.Load(inputs);
            Add(ref realA, ref imaginaryA, entries, x);
            Add(ref realB, ref imaginaryB, entries + size, x);
            Add(ref realC, ref imaginaryC, entries + (2 * size), x);
            Add(ref realD, ref imaginaryD, entries + (3 * size), x);
        }

        TVector turn = TVector.Repeat(-1, 1);
        Joined(realA, imaginaryA, turn).Store(results);
        Joined(realB, imaginaryB, turn).Store(results + Line);
        Joined(realC, imaginaryC, turn).Store(results + (2 * Line));
        Joined(realD, imaginaryD, turn).Store(results + (3 * Line));
    }

    /// <summary>A column of a 4×4 matrix, with each entry in the two vectors of a <see cref="VectorMixer{TVector}"/>.</summary>
    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly struct Column<TVector>(Complex[] matrix, int column)
        where TVector : struct, IVector<TVector>
    {
        private readonly TVector _aReal = TVector.Repeat(matrix[column].Real),
            _aImaginary = VectorMixer<TVector>.Imaginary(matrix[column].Imaginary);
        private readonly TVector _bReal = TVector.Repeat(matrix[4 + column].Real),
            _bImaginary = VectorMixer<TVector>.Imaginary(matrix[4 + column].Imaginary);
        private readonly TVector _cReal = TVector.Repeat(matrix[8 + column].Real),
            _cImaginary = VectorMixer<TVector>.Imaginary(matrix[8 + column].Imaginary);
        private readonly TVector _dReal = TVector.Repeat(matrix[12 + column].Real),
            _dImaginary = VectorMixer<TVector>.Imaginary(matrix[12 + column].Imaginary);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Multiply(TVector x, out TVector a, out TVector b, out TVector c, out TVector d)
        {
            TVector swapped = x.SwapParts();
            a = TVector.MultiplyAdd(swapped, _aImaginary, x * _aReal);
            b = TVector.MultiplyAdd(swapped, _bImaginary, x * _bReal);
            c = TVector.MultiplyAdd(swapped, _cImaginary, x * _cReal);
            d = TVector.MultiplyAdd(swapped, _dImaginary, x * _dReal);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void AddTo(TVector x, ref TVector a, ref TVector b, ref TVector c, ref TVector d)
        {
            TVector swapped = x.SwapParts();
            a = TVector.MultiplyAdd(swapped, _aImaginary, TVector.MultiplyAdd(x, _aReal, a));
            b = TVector.MultiplyAdd(swapped, _bImaginary, TVector.MultiplyAdd(x, _bReal, b));
            c = TVector.MultiplyAdd(swapped, _cImaginary, TVector.MultiplyAdd(x, _cReal, c));
            d = TVector.MultiplyAdd(swapped, _dImaginary, TVector.MultiplyAdd(x, _dReal, d));
        }
    }

    /// <summary>A state's place beside the row in which the gate's slots are empty, and the string that gives its sign.</summary>
    private readonly record struct State(int Offset, uint CrossedRows, ulong Crossed)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public int Parity(uint row, ulong context) => BitOperations.PopCount((row & CrossedRows) ^ (context & Crossed)) & 1;
    }
}
