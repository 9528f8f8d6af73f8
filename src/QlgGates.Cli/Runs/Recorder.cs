using System.Security.Cryptography;
using QlgGates.Dirac;
using QlgGates.Formats;

namespace QlgGates.Cli.Runs;

/// <summary>The CSV files of a run.</summary>
internal sealed class Recorder : IDisposable
{
    private const string DensityColumns = "step,site,up,down";
    private const string DifferenceColumns =
        "step,max_occupation_difference,fidelity,double_occupancy,double_occupancy_determinant,double_occupancy_distinguishable,last_natural_occupation";

    private readonly List<CsvSeries> _files = [];

    /// <summary>Opens the files after the first <paramref name="keptRecords"/> recorded steps.</summary>
    public Recorder(ResultFolder folder, bool compare, int sites, long keptRecords)
    {
        try
        {
            _files.Add(new CsvSeries(folder[ResultFolder.Density], DensityColumns, keptRecords * sites));
            if (compare)
            {
                _files.Add(new CsvSeries(folder[ResultFolder.OneBodyDensity], DensityColumns, keptRecords * sites));
                _files.Add(new CsvSeries(folder[ResultFolder.Differences], DifferenceColumns, keptRecords));
            }

            // The tables' names must outlast a loss of power if a checkpoint does.
            Disk.FlushFolder(folder.Path);
        }
        catch (InvalidDataException tooShort)
        {
            Dispose();
            throw folder.CannotResume(tooShort.Message);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public void Add(int step, IReadOnlyList<double> occupations) => AddDensity(_files[0], step, occupations);

    /// <param name="seen">The comparison at one step.</param>
    /// <param name="lastNaturalOccupation">The N-th largest natural occupation, or NaN where it was not computed.</param>
    public void Add(ComparisonSnapshot seen, double lastNaturalOccupation)
    {
        AddDensity(_files[0], seen.Step, seen.ManyBodyOccupations);
        AddDensity(_files[1], seen.Step, seen.OneBodyOccupations);
        (double manyBody, double determinant, double distinguishable) = seen.DoubleOccupancy;
        _files[2]
            .Add(
                seen.Step,
                seen.MaxOccupationDifference,
                seen.Fidelity,
                manyBody,
                determinant,
                distinguishable,
                lastNaturalOccupation
            );
    }

    public void FlushToDisk() => _files.ForEach(file => file.FlushToDisk());

    /// <summary>Stands for all the rows that have been flushed.</summary>
    public string Digest() => Convert.ToHexStringLower(SHA256.HashData([.. _files.SelectMany(file => file.Digest())]));

    public void Complete() => _files.ForEach(file => file.Complete());

    public void Dispose() => _files.ForEach(file => file.Dispose());

    private static void AddDensity(CsvSeries file, int step, IReadOnlyList<double> occupations)
    {
        for (int site = 0; site < occupations.Count / 2; site++)
        {
            file.Add(step, site, occupations[2 * site], occupations[(2 * site) + 1]);
        }
    }
}
