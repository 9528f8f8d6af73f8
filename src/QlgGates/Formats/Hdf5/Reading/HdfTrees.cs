namespace QlgGates.Formats;

/// <summary>Walks through the two kinds of B-tree in an HDF5 file, a node at a time.</summary>
internal static class HdfTrees
{
    /// <summary>The signature, version, kind and checksum of a node of version 2.</summary>
    private const int NodeOverhead = 10;

    /// <summary>The key and the address of each leaf of a tree of version 1, in ascending order.</summary>
    public static IEnumerable<(HdfFields Key, long Address)> OldLeaves(HdfFile file, long root, int keySize)
    {
        Stack<long> waiting = new([root]);
        HashSet<long> seen = [];
        while (waiting.TryPop(out long node))
        {
            RequireFirstVisit(seen, node);
            HdfFields header = file.Read(node, 8, "TREE").Skip(1);
            (int level, int count) = (header.Byte(), header.Short());
            HdfFields body = file.Read(node + 8 + (2 * file.AddressSize), (long)count * (keySize + file.AddressSize));
            (HdfFields Key, long Address)[] children =
            [
                .. Enumerable.Range(0, count).Select(_ => (body.Part(keySize), body.Address())),
            ];
            for (int i = 0; i < count; i++)
            {
                if (level == 0)
                {
                    yield return children[i];
                }
                else
                {
                    waiting.Push(children[count - 1 - i].Address);
                }
            }
        }
    }

    /// <summary>The records of a tree of version 2, in no particular order.</summary>
    public static IEnumerable<HdfFields> Records(HdfFile file, long address)
    {
        HdfFields header = file.ReadChecked(address, 18 + file.AddressSize + file.LengthSize, "BTHD").Skip(2);
        (long nodeSize, int recordSize, int height) = (header.Whole(4), header.Short(), header.Short());
        HdfFile.Require(recordSize > 0, "a tree has empty records");

        // A pointer holds a child's count of records and, above the lowest level, that of its whole subtree.
        long most = (nodeSize - NodeOverhead) / recordSize;
        int countSize = HdfFields.SizeFor(most);
        int[] pointerSizes = new int[height + 1];
        for (int level = 1; level <= height; level++)
        {
            pointerSizes[level] = file.AddressSize + countSize + (level > 1 ? HdfFields.SizeFor(most) : 0);
            long inNode = (nodeSize - NodeOverhead - pointerSizes[level]) / (recordSize + pointerSizes[level]);
            most = ((inNode + 1) * most) + inNode;
        }

        Stack<(long Address, long Count, int Level)> waiting = new([(header.Skip(2).Address(), header.Short(), height)]);
        HashSet<long> seen = [];
        while (waiting.TryPop(out (long Address, long Count, int Level) node) && node.Address != HdfFields.Nowhere)
        {
            RequireFirstVisit(seen, node.Address);
            int pointerSize = pointerSizes[node.Level];
            long length = NodeOverhead - 4 + (node.Count * recordSize) + ((node.Count + 1) * pointerSize);
            HdfFields body = file.ReadChecked(node.Address, length, node.Level == 0 ? "BTLF" : "BTIN").Skip(2);
            for (long i = 0; i < node.Count; i++)
            {
                yield return body.Part(recordSize);
            }

            while (body.Remaining > 0)
            {
                HdfFields pointer = body.Part(pointerSize);
                waiting.Push((pointer.Address(), pointer.Whole(countSize), node.Level - 1));
            }
        }
    }

    private static void RequireFirstVisit(HashSet<long> seen, long node) =>
        HdfFile.Require(seen.Add(node), "a tree goes round in a loop");
}
