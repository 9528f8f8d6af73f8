using System.Globalization;

namespace QlgGates.Mpi;

/// <summary>What the environment tells of the launcher that started this process. The tool compiles this file too.</summary>
internal static class Launcher
{
    /// <summary>Slurm's comes last, since mpirun in a Slurm job passes on the count of its own daemons.</summary>
    private static readonly string[] Sizes = ["OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"];
    private static readonly string[] Ranks = ["PMIX_RANK", "PMI_RANK"];

    public static bool IsOpenMpi => Has("OMPI_COMM_WORLD_SIZE");

    public static bool IsMpich => Has("PMI_RANK");

    /// <summary>Whether the launcher offers MPI. Slurm alone may be running unrelated tasks.</summary>
    public static bool OffersMpi => IsOpenMpi || Ranks.Any(Has);

    /// <summary>The setting that shows this process to be one of several, as NAME=VALUE, or null if none does.</summary>
    public static string? SignOfSeveral =>
        (Sizes.Where(Has).Take(1).FirstOrDefault(size => Number(size) > 1) ?? Ranks.FirstOrDefault(rank => Number(rank) > 0))
            is { } name
            ? $"{name}={Environment.GetEnvironmentVariable(name)}"
            : null;

    private static bool Has(string name) => Environment.GetEnvironmentVariable(name) is not null;

    private static int Number(string name) =>
        int.TryParse(Environment.GetEnvironmentVariable(name), CultureInfo.InvariantCulture, out int value) ? value : 0;
}
