using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using QlgGates.Planning;

namespace QlgGates.Kernels;

/// <summary>A block of the source that contributes to a block of the image, through what remains of a node's terms.</summary>
/// <param name="Source">Where the source's block starts.</param>
/// <param name="Particles">Its particles.</param>
/// <param name="Node">The node of the <see cref="OperatorTree"/>.</param>
/// <param name="Child">The node's highest child that is not passed yet.</param>
/// <param name="Sign">From the modes above the block.</param>
internal readonly record struct Link(long Source, int Particles, int Node, int Child, int Sign);

/// <summary>A block of the image. See <see cref="BlockSizes"/>.</summary>
internal readonly record struct Block(long Start, long Length, int Modes, int Particles);

/// <summary>
/// Cuts an operator's image into blocks that suit the nearest cache, and finds the <see cref="Link"/>s of each.
/// </summary>
/// <remarks>
/// It halves blocks on their highest mode, and takes the links down the tree with it. That is two steps for each block on
/// average, however many modes there are, and a step costs as much as it has links.
/// </remarks>
internal sealed class LinkWalk
{
    [ThreadStatic]
    private static LinkWalk? s_own;

    /// <summary>The blocks still to come, with the next on top, and their links in the same order.</summary>
    private readonly Stack<(Block Block, int FirstLink)> _waiting = [];
    private readonly List<Link> _links = [];
    private int _firstLink;
    private (long Start, long End) _held,
        _wanted;

    /// <summary>Those of the latest block. The root's is the last, if it has one.</summary>
    public ReadOnlySpan<Link> Links => CollectionsMarshal.AsSpan(_links)[_firstLink..];

    /// <summary>Starts this thread's walk, through the blocks that start at the <paramref name="wanted"/> positions.</summary>
    /// <param name="tables">The operator.</param>
    /// <param name="held">The positions in memory. No block reaches beyond them.</param>
    /// <param name="wanted">Some of those.</param>
    public static LinkWalk Start(OperatorTables tables, (long Start, long End) held, (long Start, long End) wanted)
    {
        LinkWalk walk = s_own ??= new LinkWalk();
        walk._waiting.Clear();
        walk._links.Clear();
        (walk._held, walk._wanted, walk._firstLink) = (held, wanted, 1);
        walk._links.Add(new Link(0, tables.Source.Particles, 0, tables.Tree.Nodes[0].LastChild, 1));
        if (wanted.Start < wanted.End)
        {
            walk._waiting.Push((new Block(0, tables.Image.Length, tables.Image.Modes, tables.Image.Particles), 0));
        }

        return walk;
    }

    /// <summary>Finds the next block in memory. One without links may be any stretch of wanted positions.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Next(OperatorTables tables, out Block block)
    {
        for (int end = _firstLink; _waiting.TryPop(out (Block Block, int FirstLink) next);)
        {
            (block, _firstLink) = next;
            CollectionsMarshal.SetCount(_links, end);
            if (_firstLink == end)
            {
                long start = Math.Max(block.Start, _wanted.Start);
                block = block with { Start = start, Length = Math.Min(block.Start + block.Length, _wanted.End) - start };
                return true;
            }

            bool isHeld = block.Start >= _held.Start && block.Start + block.Length <= _held.End;
            if (!isHeld || !tables.Covers(block.Modes, block.Particles, block.Length))
            {
                Halve(tables, block);
                end = _links.Count;
            }
            else if (block.Start >= _wanted.Start)
            {
                return true;
            }
            else
            {
                end = _firstLink;
            }
        }

        block = default;
        return false;
    }

    /// <summary>Replaces a block and its links by its halves and theirs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Halve(OperatorTables tables, Block block)
    {
        (int mode, int count) = (block.Modes - 1, _links.Count - _firstLink);
        long lower = tables.Image.At(mode)[block.Particles];
        for (int bit = 1; bit >= 0; bit--)
        {
            Block half =
                bit == 0
                    ? new(block.Start, lower, mode, block.Particles)
                    : new(block.Start + lower, block.Length - lower, mode, block.Particles - tables.Image.Weight);
            if (half.Length > 0 && half.Start < _wanted.End && half.Start + half.Length > _wanted.Start)
            {
                _waiting.Push((half, _links.Count - count));
                Follow(tables, mode, bit, count);
            }
        }

        _links.RemoveRange(_firstLink, count);
    }

    /// <summary>Adds what becomes of a block's links where the image has this bit in its highest mode.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Follow(OperatorTables tables, int mode, int bit, int count)
    {
        OperatorTree.Node[] nodes = tables.Tree.Nodes;
        BlockSizes.Level sizes = tables.Source.At(mode);
        int weight = tables.Source.Weight;
        foreach (ref readonly Link link in Links[..count])
        {
            ref readonly OperatorTree.Node node = ref nodes[link.Node];
            (int child, int passing) = (link.Child, bit == 1 && node.Signed ? -link.Sign : link.Sign);
            for (; child >= node.FirstChild && nodes[child].Mode == mode; child--)
            {
                ModeAction action = nodes[child].Action;
                if (action == ModeAction.Any || (int)action >> 1 == bit)
                {
                    (int before, int sign) = action == ModeAction.Any ? (bit, passing) : ((int)action & 1, link.Sign);
                    Add(sizes, link, before, weight, child, nodes[child].LastChild, sign);
                }
            }

            if (child >= node.FirstChild || node.Ends)
            {
                Add(sizes, link, bit, weight, link.Node, child, passing);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(in BlockSizes.Level sizes, in Link link, int before, int weight, int node, int child, int sign)
    {
        int particles = link.Particles - (before * weight);
        if (sizes[particles] > 0)
        {
            _links.Add(new Link(link.Source + (before == 0 ? 0 : sizes[link.Particles]), particles, node, child, sign));
        }
    }
}
