using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace QlgGates.Kernels;

/// <summary>
/// The matrix [p, rest] = ⟨rest|a_p|ψ⟩ for the modes p of one axis, up to a sign for each column. Its <see cref="Gram"/> matrix is
/// ⟨a†_p a_q⟩.
/// </summary>
internal sealed unsafe class Removals : ColumnSource
{
    private readonly AmplitudeBlock _block;
    private readonly SectorProduct.Axis _axis;
    private readonly SectorProduct _rests;
    private readonly int _before;

    public Removals(AmplitudeBlock block, int axis)
        : this(block, block.Shape.Axes[axis], block.Changed(index => index == axis ? -1 : 0)) =>
        _before = block.ParticlesBefore(axis);

    private Removals(AmplitudeBlock block, SectorProduct.Axis axis, SectorProduct rests)
        : base(block.Labels[axis.FirstMode..][..axis.Modes], rests.Length) => (_block, _axis, _rests) = (block, axis, rests);

    /// <summary>
    /// Writes sign · ⟨rest|a_p|ψ⟩ for the axis's modes p below an end. The sign counts only the axis's own particles, and none
    /// if the block is not in its own order.
    /// </summary>
    /// <remarks>Between two particles of the rest, only the term of p changes. Passing one changes that one's term.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Column(ReadOnlySpan<int> rest, int end, double sign, Complex* column)
    {
        AmplitudeBlock block = _block;
        Complex* origin = block.Data;
        for (int i = 0; i < rest.Length; i++)
        {
            origin += block.Term(i < _before ? i : i + 1, rest[i]);
        }

        Vector128<double> signs = Vector128.Create(sign),
            flip = Vector128.Create(block.InOwnOrder ? -0.0 : 0.0);
        for (int particle = _before, last = _before + _axis.Particles - 1, mode = _axis.FirstMode; ; particle++)
        {
            int stop = particle < last ? Math.Min(rest[particle], end) : end;
            foreach (long term in block.Terms(particle, mode, stop))
            {
                Copy(origin + term, signs, column++);
            }

            if (stop + 1 >= end)
            {
                return;
            }

            origin += block.Term(particle, stop) - block.Term(particle + 1, stop);
            signs ^= flip;
            mode = stop + 1;
            column++;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Gather(long first, int count, Complex* tile, int stride)
    {
        int[] rest = new int[_block.Particles - 1];
        _rests.Unrank(first, rest);
        for (; count > 0; count--, tile += stride, _rests.Advance(rest))
        {
            Column(rest, _axis.FirstMode + Rows, 1, tile);
            for (int row = 0; !_block.InOwnOrder && row < Rows; row++)
            {
                tile[row] *= _block.SignByLabels(rest, _axis.FirstMode + row);
            }
        }
    }
}
