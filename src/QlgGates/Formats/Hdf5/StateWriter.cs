using System.Reflection;
using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using PureHDF;
using PureHDF.Selections;
using QlgGates.Algebra;
using QlgGates.Machine;
using QlgGates.Simulation;
using QlgGates.Simulation.Engines;

namespace QlgGates.Formats;

/// <summary>
/// Writes a state file. The attributes come first, so the data is read twice: for the checksum, and for the file.
/// </summary>
internal static class StateWriter
{
    /// <summary>
    /// Sparse, Slater and grouped states up to this dimension are also written in sector order, for other programs.
    /// </summary>
    private const double SmallSector = 1 << 22;

    /// <summary>Writes to the stream that <paramref name="withStream"/> provides. Only the root process calls it.</summary>
    /// <remarks>The space is the state's own, or a plain sector or dense one that it is to be written as.</remarks>
    public static void Write(Engine state, StateSpace space, long step, Action<Action<Stream>> withStream, string? label = null)
    {
        bool isCompact = space.Groups is not null || space.Backend is Backend.Sparse or Backend.Slater;
        using Engine? expanded =
            isCompact && StateSize.Dimension(space.Modes, space.ParticleNumbers) <= SmallSector
                ? StateSpace.Convert(state, Backend.Sector)
                : null;
        Dataset[] datasets = [.. Sectors(isCompact ? expanded : state), .. Compact(state, space)];

        // Only groups need version 2, so every other state stays readable by a reader of version 1.
        var header = new StateHeader(
            space.Groups is null ? 1 : 2,
            space.Modes,
            step,
            space.Backend == Backend.Mpi ? Backend.Sector : space.Backend
        );
        using IncrementalHash checksum = header.StartChecksum();
        Array.ForEach(datasets, dataset => dataset.AddTo(state.IsRoot ? checksum : null));
        if (state.IsRoot)
        {
            withStream(stream => Write(stream, header, StateHeader.Finish(checksum), label, datasets));
        }
        else
        {
            Array.ForEach(datasets, dataset => dataset.AddTo(null));
        }

        state.Everywhere(true);
    }

    private static void Write(Stream stream, StateHeader header, string checksum, string? label, Dataset[] datasets)
    {
        var file = new H5File();
        file.Attributes["format_version"] = header.Version;
        file.Attributes["modes"] = header.Modes;
        file.Attributes["step"] = header.Step;
        file.Attributes["backend"] = header.BackendName;
        file.Attributes["checksum"] = checksum;
        if (label is not null)
        {
            file.Attributes["label"] = label;
            file.Attributes["label_checksum"] = StateHeader.LabelChecksum(checksum, label);
        }

        foreach (Dataset dataset in datasets)
        {
            file.TryAdd(dataset.Group, new H5Group());
            ((H5Group)file[dataset.Group])[dataset.Name] = dataset.Declaration;
        }

        try
        {
            using H5NativeWriter writer = file.BeginWrite(stream, new H5WriteOptions(IncludeStructFields: true));
            Array.ForEach(datasets, dataset => dataset.WriteTo(writer));
        }
        catch (TargetInvocationException wrapped)
        {
            // PureHDF writes through reflection, which hides errors such as a full disk.
            ExceptionDispatchInfo.Throw(wrapped.GetBaseException());
        }
    }

    private static IEnumerable<Dataset> Sectors(Engine? state) =>
        (state?.ParticleNumbers ?? []).Select(particles => new Dataset<StoredComplex>(
            "sectors",
            $"{particles}",
            SectorBasis.Count(state!.Modes, particles),
            (start, piece) => state.Read(particles, start, MemoryMarshal.Cast<StoredComplex, Complex>(piece))
        ));

    /// <summary>
    /// Sparse entries keep their order in memory, which decides the order of later sums, so that a run resumes to the same
    /// bits.
    /// </summary>
    private static Dataset[] Compact(Engine state, StateSpace space) =>
        space switch
        {
            { Groups: { } layout } => Grouped(layout, state.GroupBlock!),
            { Backend: Backend.Sparse } =>
            [
                .. state.Tables.Select(table =>
                    Complexes("sparse_amplitudes", $"{table.Particles}", table.Count, index => table.Values[(int)index])
                ),
                .. state
                    .Tables.Where(table => table.Particles > 0)
                    .Select(table => new Dataset<int>(
                        "sparse_modes",
                        $"{table.Particles}",
                        (long)table.Count * table.Particles,
                        (start, piece) => table.Keys.Slice((int)start, piece.Length).CopyTo(piece)
                    )),
            ],
            { Backend: Backend.Slater } when state.AsDeterminant() is var (orbitals, factor) =>
            [
                Complexes("slater", "factor", 1, _ => factor),
                .. orbitals.Length == 0
                    ? []
                    : (Dataset[])
                        [
                            Complexes("slater", "orbitals", orbitals.Length, index =>
                                orbitals[index / state.Modes, index % state.Modes]
                            ),
                        ],
            ],
            _ => [],
        };

    /// <summary>The block is written as it lies in memory, so that a run resumes to the same bits.</summary>
    private static Dataset[] Grouped(GroupLayout layout, AmplitudeBuffer block) =>
        [
            Integers("layout", layout.Describe()),
            Integers("modes", layout.StoredModes()),
            new Dataset<StoredComplex>("groups", "amplitudes", block.Length, (start, piece) =>
                block.Slice(start, piece.Length).CopyTo(MemoryMarshal.Cast<StoredComplex, Complex>(piece))
            ),
        ];

    private static Dataset<int> Integers(string name, int[] values) =>
        new("groups", name, values.Length, (start, piece) => values.AsSpan((int)start, piece.Length).CopyTo(piece));

    private static Dataset<StoredComplex> Complexes(string group, string name, long length, Func<long, Complex> valueAt) =>
        new(group, name, length, (start, piece) =>
        {
            Span<Complex> values = MemoryMarshal.Cast<StoredComplex, Complex>(piece);
            for (int i = 0; i < values.Length; i++)
            {
                values[i] = valueAt(start + i);
            }
        });

    private abstract record Dataset(string Group, string Name)
    {
        public abstract H5Dataset Declaration { get; }

        /// <summary>Reads all the data. Processes that share a state must all do so, even those that keep no checksum.</summary>
        public abstract void AddTo(IncrementalHash? checksum);

        public abstract void WriteTo(H5NativeWriter writer);
    }

    private sealed record Dataset<T>(string Group, string Name, long Length, Action<long, Span<T>> Fill) : Dataset(Group, Name)
        where T : unmanaged
    {
        public override H5Dataset<T[]> Declaration { get; } = new(fileDims: [(ulong)Length]);

        public override void AddTo(IncrementalHash? checksum)
        {
            if (checksum is not null)
            {
                StateHeader.AddLine(checksum, $"{Group}/{Name}");
            }

            ForEachPiece((_, piece) => checksum?.AppendData(MemoryMarshal.AsBytes<T>(piece)));
        }

        public override void WriteTo(H5NativeWriter writer) =>
            ForEachPiece(
                (start, piece) =>
                    writer.Write(Declaration, piece, fileSelection: new HyperslabSelection((ulong)start, (ulong)piece.Length))
            );

        private void ForEachPiece(Action<long, T[]> use)
        {
            T[] piece = [];
            for (long start = 0; start < Length; start += piece.Length)
            {
                Array.Resize(ref piece, (int)Math.Min(StateHeader.Piece, Length - start));
                Fill(start, piece);
                use(start, piece);
            }
        }
    }
}
