using System.Runtime.CompilerServices;
using QlgGates.Machine;
using QlgGates.Planning;

namespace QlgGates.Kernels;

/// <summary>An operator from one space to another, with the <see cref="BlockTable"/>s that apply it within a block.</summary>
/// <remarks>
/// A node gets one table for all its terms if the nodes like it could have one too. Otherwise each term uses the table of its
/// monomial, which nodes share. Tables are made on first use and kept within a budget. What is kept changes no result.
/// </remarks>
internal sealed class OperatorTables
{
    private const long Budget = 48 << 20;

    /// <summary>A diagonal is stored whole if its entries would be this part of a block.</summary>
    private const double DiagonalShare = 0.15;

    /// <summary>Stands for the table of a node whose terms use those of their monomials.</summary>
    private static readonly BlockTable Unmerged = new();

    /// <summary>[the particles of the image's block][a node, or a monomial after the nodes].</summary>
    private readonly BlockTable?[]?[] _kept;
    private readonly int _blockLength;
    private readonly int _mergedEntries;
    private long _bytes;

    /// <param name="tree">Its terms must all lead from the source's particle numbers to the image's.</param>
    /// <param name="source">The space that it acts on.</param>
    /// <param name="image">The space of the result.</param>
    /// <param name="keepsTermsApart">Whether tables give the mean of each term, without coefficients, rather than the image.</param>
    public OperatorTables(OperatorTree tree, BlockSizes source, BlockSizes image, bool keepsTermsApart)
    {
        (Tree, Source, Image, KeepsTermsApart, _bytes) = (tree, source, image, keepsTermsApart, tree.Bytes);
        _kept = new BlockTable?[]?[image.Particles + 1];

        // A block of the image and one of the source share the nearest cache with the table that streams through it.
        _blockLength = Math.Max(1, KernelSettings.Current.NearCacheBytes / (3 * AmplitudeBuffer.BytesPerAmplitude));
        _mergedEntries = _blockLength * _blockLength / 2;
    }

    public OperatorTree Tree { get; }

    public BlockSizes Source { get; }

    public BlockSizes Image { get; }

    public bool KeepsTermsApart { get; }

    public int LongestBlock => (int)Math.Min(Image.Length, Math.Max(_blockLength, Image.RowModes));

    public long Bytes => Interlocked.Read(ref _bytes);

    /// <summary>Whether a block is small enough for tables. A row of one particle or one hole always is: it has no useful halves.</summary>
    public bool Covers(int modes, int particles, long length) =>
        length <= _blockLength || (modes <= Image.RowModes && (particles <= 1 || modes - particles <= 1));

    /// <summary>
    /// The factor, ±1, by which a node's first term copies a whole block, or 0 if it does not. Tables leave such a term out.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int CopySign(in OperatorTree.Node node, int particles) =>
        !node.Ends || (node.Signed && Image.Weight == 0) ? 0
        : node.Signed && particles % 2 == 1 ? -1
        : 1;

    /// <summary>The table of all a link's terms, coefficients included, or null if each has its own.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public BlockTable? OfNode(in Block block, in Link link)
    {
        BlockTable table = _kept[block.Particles]?[link.Node] ?? Merge(block, link);
        return table == Unmerged ? null : table;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public BlockTable OfMonomial(in Block block, in Link link, int monomial) =>
        _kept[block.Particles]?[Tree.Nodes.Length + monomial] ?? Tabulate(block, link, monomial);

    /// <summary>The terms of a node that need a table, as far as they lie within a block.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<OperatorTree.Remainder> Within(in OperatorTree.Node node, int modes)
    {
        int first = node.First + Math.Abs(CopySign(node, 0)),
            end = first;
        while (end < node.End && Tree.Monomials[Tree.Remainders[end].Monomial].Mode < modes)
        {
            end++;
        }

        return Tree.Remainders.AsSpan(first..end);
    }

    private BlockTable Merge(Block block, Link link)
    {
        OperatorTree.Node node = Tree.Nodes[link.Node];
        block = Widest(block, link, node.Mode);
        OperatorTree.Remainder[] terms = [.. Within(node, block.Modes)];
        double entries = block.Length * terms.Sum(term => Image.Share(block.Modes, block.Particles, Tree.Monomials[term.Monomial]));
        if (terms.Length < 2 || entries * node.Forks > (link.Node == 0 ? 2 : 1) * _mergedEntries)
        {
            return Keep(block, link.Node, Unmerged, Budget);
        }

        (int Monomial, double Value, int Term)[] Part(Func<Complex, double> part) =>
            [.. terms.Select(term => (term.Monomial, Value: part(Tree.Coefficients[term.Term]), 0)).Where(term => term.Value != 0)];
        BlockTable table = Build(block, link, KeepsTermsApart ? [.. terms.Select(term => (term.Monomial, 1.0, term.Term))] : Part(c => c.Real));
        table.Imaginary = !KeepsTermsApart && Part(c => c.Imaginary) is [_, ..] imaginary ? Build(block, link, imaginary) : null;
        return Keep(block, link.Node, table, Budget);
    }

    /// <summary>These tables leave some of the budget to those of nodes, which take far longer to make again.</summary>
    private BlockTable Tabulate(Block block, Link link, int monomial) =>
        Keep(block, Tree.Nodes.Length + monomial, Build(Widest(block, link, Tree.Reach[monomial]), link, [(monomial, 1, 0)]), Budget * 3 / 4);

    private BlockTable Build(Block block, Link link, ReadOnlySpan<(int Monomial, double Value, int Term)> terms)
    {
        double diagonal = 0;
        foreach ((int monomial, _, _) in terms)
        {
            diagonal += Tree.Monomials[monomial].IsDiagonal ? Image.Share(block.Modes, block.Particles, Tree.Monomials[monomial]) : 0;
        }

        var builder = new BlockTableBuilder(this, block, link.Particles, !KeepsTermsApart && diagonal >= DiagonalShare);
        foreach ((int monomial, double value, int term) in terms)
        {
            builder.Add(monomial, value, term);
        }

        return builder.ToTable();
    }

    /// <summary>The largest block of the same particles that can need a table. It is the same from whichever it is sought.</summary>
    private Block Widest(Block block, Link link, int mostModes)
    {
        for (int high = Math.Min(mostModes, Image.Modes); block.Modes < high;)
        {
            int middle = high - ((high - block.Modes) / 2);
            long length = Image.At(middle)[block.Particles];
            bool occurs = length > 0 && Source.At(middle)[link.Particles] > 0 && Covers(middle, block.Particles, length);
            (block, high) = occurs ? (block with { Modes = middle, Length = length }, high) : (block, middle - 1);
        }

        return block;
    }

    private BlockTable Keep(Block block, int slot, BlockTable table, long budget)
    {
        lock (_kept)
        {
            ref BlockTable?[]? slots = ref _kept[block.Particles];
            int count = Tree.Nodes.Length + Tree.Monomials.Length;
            long bytes = (table == Unmerged ? 0 : table.Bytes) + (slots is null ? 8L * count : 0);
            if (slots?[slot] is null && _bytes - Tree.Bytes + bytes <= budget)
            {
                Volatile.Write(ref (slots ??= new BlockTable?[count])[slot], table);
                Interlocked.Add(ref _bytes, bytes);
            }
        }

        return table;
    }
}
