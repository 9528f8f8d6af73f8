using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using QlgGates.Machine;
using QlgGates.Planning;

namespace QlgGates.Kernels;

/// <summary>Gathers one block of an operator's image from its links. Each thread has one, and reuses its lists.</summary>
internal sealed unsafe class BlockImage
{
    [ThreadStatic]
    private static BlockImage? s_own;

    private readonly List<RowSum.Row> _rows = [];
    private readonly List<(BlockTable Table, long Source, Complex Factor)> _tables = [];

    public static BlockImage Own => s_own ??= new BlockImage();

    /// <summary>Writes the block over <paramref name="image"/>, or adds it. <paramref name="source"/> is the whole state.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Write<TVector>(OperatorTables tables, in Block block, ReadOnlySpan<Link> links, Complex* source, Complex* image, bool adds)
        where TVector : struct, IVector<TVector>
    {
        OperatorTree tree = tables.Tree;
        _rows.Clear();
        _tables.Clear();
        foreach (ref readonly Link link in links)
        {
            ref readonly OperatorTree.Node node = ref tree.Nodes[link.Node];
            int copy = tables.CopySign(node, block.Particles);
            if (copy != 0)
            {
                _rows.Add(new RowSum.Row(source + link.Source, copy * link.Sign * tree.Coefficients[tree.Remainders[node.First].Term], null));
            }

            if (copy != 0 && link.Child < node.FirstChild)
            {
                continue;
            }

            if (tables.OfNode(block, link) is { } merged)
            {
                Take(merged, source, link, link.Sign);
                if (merged.Imaginary is { } imaginary)
                {
                    Take(imaginary, source, link, new Complex(0, link.Sign));
                }

                continue;
            }

            foreach (OperatorTree.Remainder term in tables.Within(node, block.Modes))
            {
                Take(tables.OfMonomial(block, link, term.Monomial), source, link, link.Sign * tree.Coefficients[term.Term]);
            }
        }

        // Rows come first: they read in order, which brings the block's own amplitudes near for the entries.
        RowSum.Write<TVector>(image, block.Length, CollectionsMarshal.AsSpan(_rows), adds);
        foreach ((BlockTable table, long start, Complex factor) in CollectionsMarshal.AsSpan(_tables))
        {
            table.AddTo<TVector>(image, source + start, factor, block.Modes);
        }

        _tables.Clear();
    }

    /// <summary>The list of tables also keeps a diagonal alive while a row points to it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Take(BlockTable table, Complex* source, in Link link, Complex factor)
    {
        _tables.Add((table, link.Source, factor));
        if (table.Diagonal is { } weights)
        {
            _rows.Add(new RowSum.Row(source + link.Source, factor, (Complex*)Unsafe.AsPointer(ref weights[0])));
        }
    }
}
