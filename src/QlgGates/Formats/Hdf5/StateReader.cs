using System.Buffers.Binary;
using System.Globalization;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using PureHDF;
using PureHDF.Selections;
using QlgGates.Algebra;
using QlgGates.Simulation;
using QlgGates.Simulation.Engines;

namespace QlgGates.Formats;

/// <summary>Reads a state file. A refusal's message goes on from the file's name.</summary>
internal sealed class StateReader
{
    private readonly IH5Group _file;

    public StateReader(IH5Group file)
    {
        _file = file;
        long version = Whole("format_version");
        if (version is < 1 or > StateFile.FormatVersion)
        {
            throw new InvalidDataException(
                $"has format version {version}, but this QlgGates reads versions up to {StateFile.FormatVersion}. A newer file needs a newer QlgGates."
            );
        }

        Backend backend = Attribute<string>("backend") switch
        {
            "dense" => Backend.Dense,
            "sector" => Backend.Sector,
            "sparse" => Backend.Sparse,
            "slater" => Backend.Slater,
            var other => throw Altered($"it names the backend '{other}'"),
        };
        Header = new StateHeader((int)version, (int)Math.Clamp(Whole("modes"), -1, int.MaxValue), Whole("step"), backend);
        Require(Header is { Modes: >= 0, Step: >= 0 }, "its modes or step are negative");
    }

    public StateHeader Header { get; }

    /// <summary>Holds the file's length against the one that the HDF5 superblock records.</summary>
    public static void RequireWhole(Stream stream)
    {
        ReadOnlySpan<byte> signature = [0x89, (byte)'H', (byte)'D', (byte)'F', 0x0D, 0x0A, 0x1A, 0x0A];
        Span<byte> superblock = stackalloc byte[48];
        int length = (int)Math.Min(superblock.Length, stream.Length);
        stream.ReadExactly(superblock[..length]);
        stream.Position = 0;
        if (!signature.StartsWith(superblock[..Math.Min(length, signature.Length)]))
        {
            throw new InvalidDataException("is not an HDF5 file.");
        }

        long expected =
            length < superblock.Length ? superblock.Length
            : superblock[8] < 2 ? 0
            : BinaryPrimitives.ReadInt64LittleEndian(superblock[28..]);
        if (stream.Length < expected)
        {
            throw new InvalidDataException(
                Guard.Text($"is truncated: it has {stream.Length:N0} bytes of at least {expected:N0}.")
            );
        }
    }

    public Engine Read(Backend wanted)
    {
        bool isGrouped = Header.Version > 1;
        int[] numbers = ParticleNumbers("sectors");
        foreach (int particles in numbers)
        {
            Require(
                Length($"sectors/{particles}") == SectorBasis.Count(Header.Modes, particles),
                $"sectors/{particles} has the wrong length for {Header.Modes} modes"
            );
        }

        using IncrementalHash checksum = Header.StartChecksum();
        if (!isGrouped && Header.Backend is Backend.Dense or Backend.Sector)
        {
            var space = new StateSpace(Header.Modes, numbers, wanted == Backend.Auto ? Header.Backend : wanted);
            return space.Create(space.Dimension, engine =>
            {
                Array.ForEach(numbers, particles => ReadSector(particles, engine, checksum));
                RequireChecksum(engine.Everywhere(!engine.IsRoot || Matches(checksum)));
            });
        }

        Array.ForEach(numbers, particles => ReadSector(particles, null, checksum));
        Engine stored =
            isGrouped ? ReadGrouped(checksum)
            : Header.Backend == Backend.Sparse ? ReadSparse(checksum)
            : ReadSlater(checksum);
        if (wanted == Backend.Auto || (wanted == stored.Backend && !isGrouped))
        {
            return stored;
        }

        using (stored)
        {
            return StateSpace.Convert(stored, wanted);
        }
    }

    public string? ReadLabel()
    {
        if (!_file.AttributeExists("label"))
        {
            return null;
        }

        string label = Attribute<string>("label");
        Require(
            StateHeader.LabelChecksum(Attribute<string>("checksum"), label) == Attribute<string>("label_checksum"),
            "its label does not match the label's checksum"
        );
        return label;
    }

    private static InvalidDataException Altered(string sign) => new($"is altered or damaged: {sign}.");

    private static void Require(bool condition, string otherwise)
    {
        if (!condition)
        {
            throw Altered(otherwise);
        }
    }

    private static void RequireChecksum(bool matches) => Require(matches, "its checksum does not match its contents");

    private bool Matches(IncrementalHash checksum) => StateHeader.Finish(checksum) == Attribute<string>("checksum");

    private T Attribute<T>(string name) =>
        _file.AttributeExists(name)
            ? _file.Attribute(name).Read<T>()
            : throw new InvalidDataException($"was not written by QlgGates: it has no attribute '{name}'.");

    /// <summary>Another program may have stored it with another width.</summary>
    private long Whole(string name) =>
        _file.AttributeExists(name) && _file.Attribute(name).Type.Size == sizeof(long)
            ? Attribute<long>(name)
            : Attribute<int>(name);

    private long Length(string path) =>
        _file.Dataset(path).Space.Dimensions is [var length] ? (long)length : throw Altered($"{path} is not a list");

    private int[] ParticleNumbers(string group) =>
        !_file.LinkExists(group)
            ? []
            :
            [
                .. _file
                    .Group(group)
                    .Children()
                    .Select(child =>
                        int.TryParse(child.Name, NumberStyles.None, CultureInfo.InvariantCulture, out int particles)
                        && particles <= Header.Modes
                            ? particles
                            : throw Altered($"{group}/{child.Name} is no particle number of {Header.Modes} modes")
                    )
                    .Order(),
            ];

    /// <summary>Each process reads the part it holds. The root reads everything, for the checksum.</summary>
    private void ReadSector(int particles, AmplitudeEngine? target, IncrementalHash checksum)
    {
        string path = $"sectors/{particles}";
        (long first, long end) = target?.Owned(particles) ?? (0, 0);
        (long from, long to) = target?.IsRoot == false ? (first, end) : (0, Length(path));
        ReadPieces<StoredComplex>(path, from, to, checksum, (start, piece) =>
        {
            int owned = (int)Math.Clamp(end - start, 0, piece.Length);
            if (owned > 0)
            {
                target!.Write(particles, start, MemoryMarshal.Cast<StoredComplex, Complex>(piece)[..owned]);
            }
        });
    }

    private SparseEngine ReadSparse(IncrementalHash checksum)
    {
        int[] numbers = ParticleNumbers("sparse_amplitudes");
        Complex[][] amplitudes = [.. numbers.Select(particles => ReadComplexes($"sparse_amplitudes/{particles}", checksum))];
        int[][] modes =
        [
            .. numbers.Select(particles => particles == 0 ? [] : ReadAll<int>($"sparse_modes/{particles}", checksum)),
        ];
        RequireChecksum(Matches(checksum));

        var state = new SparseEngine(Header.Modes);
        foreach ((int particles, Complex[] values, int[] keys) in numbers.Zip(amplitudes, modes))
        {
            Require(keys.Length == (long)values.Length * particles, $"sparse_modes/{particles} has the wrong length");
            for (int i = 0; i < values.Length; i++)
            {
                ReadOnlySpan<int> occupied = keys.AsSpan(i * particles, particles);
                for (int j = 0; j < particles; j++)
                {
                    Require(
                        occupied[j] > (j == 0 ? -1 : occupied[j - 1]) && occupied[j] < Header.Modes,
                        "its sparse modes are out of order or out of range"
                    );
                }

                state.Add(occupied, values[i]);
            }
        }

        return state;
    }

    private Engine ReadGrouped(IncrementalHash checksum)
    {
        const string Amplitudes = "groups/amplitudes";
        GroupLayout? layout = GroupLayout.Restore(
            ReadAll<int>("groups/layout", checksum),
            ReadAll<int>("groups/modes", checksum)
        );
        Require(layout?.Groups.Modes == Header.Modes, $"its groups are no division of {Header.Modes} modes");
        Require(Length(Amplitudes) == layout!.Dimension, $"{Amplitudes} has the wrong length for its groups");
        return StateSpace
            .Of(layout)
            .Create(layout.Dimension, engine =>
            {
                ReadPieces<StoredComplex>(Amplitudes, 0, engine.Size, checksum, (start, piece) =>
                    MemoryMarshal.Cast<StoredComplex, Complex>(piece).CopyTo(engine.GroupBlock!.Slice(start, piece.Length))
                );
                RequireChecksum(Matches(checksum));
            });
    }

    private SlaterEngine ReadSlater(IncrementalHash checksum)
    {
        Complex[] factor = ReadComplexes("slater/factor", checksum),
            orbitals = _file.LinkExists("slater/orbitals") ? ReadComplexes("slater/orbitals", checksum) : [];
        RequireChecksum(Matches(checksum));
        Require(factor.Length == 1 && orbitals.Length % Math.Max(1, Header.Modes) == 0, "its orbitals have the wrong length");
        return new SlaterEngine(Header.Modes, [.. orbitals.Chunk(Math.Max(1, Header.Modes))], factor[0]);
    }

    private Complex[] ReadComplexes(string path, IncrementalHash checksum) =>
        [.. MemoryMarshal.Cast<StoredComplex, Complex>(ReadAll<StoredComplex>(path, checksum))];

    private T[] ReadAll<T>(string path, IncrementalHash checksum)
        where T : unmanaged
    {
        var all = new T[StateSize.ArrayLength(Length(path), $"The dataset {path}")];
        ReadPieces<T>(path, 0, all.Length, checksum, (start, piece) => piece.CopyTo(all, start));
        return all;
    }

    private void ReadPieces<T>(string path, long start, long end, IncrementalHash checksum, Action<long, T[]> use)
        where T : unmanaged
    {
        IH5Dataset dataset = _file.Dataset(path);
        StateHeader.AddLine(checksum, path);
        for (T[] piece = []; start < end; start += piece.Length)
        {
            Array.Resize(ref piece, (int)Math.Min(StateHeader.Piece, end - start));
            dataset.Read(piece, fileSelection: new HyperslabSelection((ulong)start, (ulong)piece.Length));
            checksum.AppendData(MemoryMarshal.AsBytes<T>(piece));
            use(start, piece);
        }
    }
}
