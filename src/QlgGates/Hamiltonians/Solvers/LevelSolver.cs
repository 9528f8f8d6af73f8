using System.Numerics.Tensors;
using CommunityToolkit.HighPerformance;
using QlgGates.Kernels;
using QlgGates.Machine;
using static QlgGates.Machine.VectorLoops;

namespace QlgGates.Hamiltonians;

/// <summary>Finds the levels of a space from the lowest up, each by conjugate gradients on the mean energy.</summary>
/// <remarks>
/// Each search starts from a random vector, so no symmetry of a start can hide a level, and stays orthogonal to the states
/// found before, so a degenerate level is found as often as it occurs. A step goes to the lowest state in the plane of the state
/// and a direction. The diagonal preconditions the directions, which takes molecules from hundreds of steps to dozens.
/// All numbers here are in the units of the scaled Hamiltonian.
/// </remarks>
internal sealed class LevelSolver : IDisposable
{
    /// <summary>Beside the states found: the residual, the direction, and the Hamiltonian times that.</summary>
    private const int WorkVectors = 3;

    private const double DefaultTolerance = 1e-8;

    /// <summary>Below this share of the spectrum's reach, a residual is mostly rounding.</summary>
    private const double Rounding = 1e-13;

    /// <summary>How far below the diagonal the preconditioner's pole stays, as a share of the diagonal's range.</summary>
    private const double PoleDistance = 0.01;

    /// <summary>How often the true residual may turn out above the one that the steps have carried along.</summary>
    private const int MostRestarts = 4;

    /// <summary>With more steps for a tenth of the residual, the gradients count as stalled.</summary>
    private const int StepsForADigit = 100;

    private readonly SolverSpace _space;
    private readonly Options _options;
    private readonly Diagonal _diagonal;
    private readonly AmplitudeBuffer[] _states;
    private readonly AmplitudeBuffer _residual;
    private readonly AmplitudeBuffer _direction;
    private readonly AmplitudeBuffer _image;
    private (double Least, double Most) _range;
    private double _tolerance;
    private int _found;
    private int _products;
    private int _steps;
    private double _energy;

    public LevelSolver(SolverSpace space, Options options)
    {
        AmplitudeBuffer[] vectors = space.NewVectors(WorkVectors + options.Count, options.Work);
        (_space, _options, _states) = (space, options, vectors[WorkVectors..]);
        (_residual, _direction, _image, _diagonal) = (vectors[0], vectors[1], vectors[2], new Diagonal(space));
    }

    public AmplitudeBuffer FirstState => _states[0];

    private AmplitudeBuffer State => _states[_found];

    private double Unit => _space.Hamiltonian.Unit;

    public EnergyLevel[] Solve()
    {
        _range = _diagonal.Range();
        var levels = new EnergyLevel[_options.Count];
        for (; _found < levels.Length; _found++)
        {
            levels[_found] = NextLevel();
        }

        return [.. levels.OrderBy(level => level.Energy)];
    }

    public void Dispose() => _diagonal.Dispose();

    private EnergyLevel NextLevel()
    {
        _space.Randomise(State, seed: _found + 1, _options.ParticleNumbers);
        double residual = Restart();
        if (_found == 0)
        {
            // For a random state the residual is the spread of the spectrum.
            double reach = Math.Max(Math.Max(Math.Abs(_range.Least), Math.Abs(_range.Most)), residual);
            _tolerance = _options.Tolerance / Unit ?? Math.Max(DefaultTolerance * Math.Min(1, 1 / Unit), Rounding * (1 + reach));
        }

        // The errors of the states found add to the residuals of those after them.
        double goal = _tolerance / (_options.Count == 1 ? 1.1 : 2 * Math.Sqrt(_options.Count));
        _steps = 0;
        for (int restarts = 0; !(residual <= _tolerance) || restarts == 0; restarts++, residual = Restart())
        {
            if (restarts > MostRestarts || !double.IsFinite(residual))
            {
                throw NotConverged(residual, "It has stopped falling, so rounding does not allow that tolerance.");
            }

            if (!TryDescend(goal))
            {
                Refine(goal);
            }
        }

        return new EnergyLevel(_space.Hamiltonian.Energy(_energy), Unit * residual);
    }

    /// <summary>Conjugate gradients. False if they stall, as they do between levels that are very close.</summary>
    private bool TryDescend(double goal)
    {
        (double mark, int marked) = (double.PositiveInfinity, _steps);
        for (double residual = Turn(Move.None); residual > goal; residual = Step())
        {
            (mark, marked) = residual < mark / 10 ? (residual, _steps) : (mark, marked);
            if (_steps - marked > StepsForADigit)
            {
                return false;
            }

            CountStep(_energy, residual);
        }

        return true;
    }

    /// <summary>
    /// Lanczos's recurrence from the state, which parts close levels. It runs once for weights and once to sum.
    /// </summary>
    private void Refine(double goal)
    {
        Lanczos Start()
        {
            State.CopyTo(_direction);
            return new Lanczos(_space, _direction, _image);
        }

        void Advance(Lanczos lanczos)
        {
            _options.Cancellation.ThrowIfCancellationRequested();
            lanczos.Step(Project);
            _products++;
        }

        (double energy, double[] weights, double residual) = (_energy, [], Restart());
        Lanczos first = Start();
        do
        {
            CountStep(energy, residual);
            Advance(first);
            if (first.Steps >= 1.01 * weights.Length || first.Remainder <= goal)
            {
                (energy, weights, residual) = first.Lowest();
            }
        } while (residual > goal);

        Lanczos second = Start();
        State.Scale(0);
        foreach (double weight in weights)
        {
            Advance(second);
            Strips.Sum(_space.Length, 0, (start, count, _) =>
                Combine(State.Slice(start, count), weight, second.Latest.Slice(start, count), State.Slice(start, count))
            );
        }
    }

    private void CountStep(double energy, double residual)
    {
        if (_steps++ == _options.MostSteps)
        {
            throw NotConverged(residual, "Allow more steps, or a larger tolerance.");
        }

        _options.Progress?.Report(new SolverProgress(_found, _products, _space.Hamiltonian.Energy(energy), Unit * residual));
    }

    private NotConvergedException NotConverged(double residual, string advice) =>
        new(
            Guard.Text(
                $"Level {_found} has not converged after {_products} products with the Hamiltonian: its residual is {Unit * residual:G3}, and the tolerance {Unit * _tolerance:G3}. {advice}"
            )
        );

    /// <summary>
    /// Normalises the state, and works out its energy and residual afresh. Returns the norm of the true residual.
    /// </summary>
    private double Restart()
    {
        Project(State);
        Project(State);
        State.Scale(1 / Math.Sqrt(State.SquaredNorm()));
        Multiply(State, _residual);
        _energy = State.Overlap(_residual).Real;
        double weight = Strips
            .Sum(_space.Length, 1, (first, count, sums) =>
            {
                Span<Complex> residual = _residual.Slice(first, count);
                Combine(residual, -_energy, State.Slice(first, count), residual);
                sums[0] += Overlap(residual, residual);
            })[0]
            .Real;
        Project(_residual);
        return Math.Sqrt(weight);
    }

    /// <summary>Moves to the lowest state in the plane of the state and the direction. Returns the new residual's norm.</summary>
    private double Step()
    {
        Multiply(_direction, _image);
        Project(_image);
        Complex[] sums = Strips.InParts(_space.Length, 3, (first, count, sums) => Loops(first, count).Measure(sums));

        // In that plane, H less the energy is [[0, b*], [b, 2h]].
        double length = Math.Sqrt(sums[0].Real),
            h = ((sums[1].Real / sums[0].Real) - _energy) / 2;
        Complex b = sums[2] / length;
        double root = double.Hypot(h, b.Magnitude),
            drop = h > 0 ? b.Squared() / (h + root) : root - h,
            size = double.Hypot(b.Magnitude, drop);
        if (!(size > 0))
        {
            return 0;
        }

        _energy -= drop;
        return Turn(new Move(b.Magnitude / size, -drop / size * (b / b.Magnitude), length, drop, 2 * root));
    }

    /// <summary>Makes a move, if there is one, and finds the next direction. Returns the residual's norm.</summary>
    private double Turn(Move move)
    {
        const int Known = 5,
            Strip = 1024;
        double pole = Math.Min(_energy, _range.Least) - Math.Max(PoleDistance * (_range.Most - _range.Least), 1e-3);
        Complex[] found = Strips.InParts(_space.Length, Known + _found, (start, length, partSums) =>
            _diagonal.Read(start, length, partSums, (entries, sums) =>
            {
                Span<Complex> room = stackalloc Complex[Strip + Prefetch.LineLength];
                room.Clear();
                for (int done = 0; done < length; done += Strip)
                {
                    (long first, int count) = (start + done, Math.Min(Strip, length - done));
                    Span<double> weights = room[..count].Cast<Complex, double>();
                    TensorPrimitives.Subtract(entries.Slice(done, count).Cast<Complex, double>(), pole, weights);
                    TensorPrimitives.Divide(1, weights, weights);
                    Loops(first, count).Move(move.Cosine, move.Sine / move.Length, _energy, move.Drop, room, sums);
                    for (int level = 0; level < _found; level++)
                    {
                        sums[Known + level] += Overlap(_states[level].Slice(first, count), _image.Slice(first, count));
                    }
                }
            })
        );

        Complex kept = move.Conjugating(found[2], found[1]);
        Strips.Sum(_space.Length, 0, (first, count, _) =>
        {
            Loops(first, count).Turn(kept, -found[3] - (kept * found[4]));
            RemoveFound(_direction.Slice(first, count), first, found.AsSpan(Known));
        });
        return Math.Sqrt(found[0].Real);
    }

    private unsafe DescentLoops Loops(long first, int count) =>
        new(State.Data + first, _residual.Data + first, _direction.Data + first, _image.Data + first, count);

    private void Multiply(AmplitudeBuffer source, AmplitudeBuffer image)
    {
        _options.Cancellation.ThrowIfCancellationRequested();
        _space.Multiply(source, image);
        _products++;
    }

    /// <summary>Takes the states found out of a vector.</summary>
    private void Project(AmplitudeBuffer vector)
    {
        if (_found == 0)
        {
            return;
        }

        Complex[] overlaps = Strips.Sum(_space.Length, _found, (first, count, sums) =>
        {
            for (int level = 0; level < sums.Length; level++)
            {
                sums[level] += Overlap(_states[level].Slice(first, count), vector.Slice(first, count));
            }
        });
        Strips.Sum(_space.Length, 0, (first, count, _) => RemoveFound(vector.Slice(first, count), first, overlaps));
    }

    private void RemoveFound(Span<Complex> strip, long first, ReadOnlySpan<Complex> overlaps)
    {
        for (int level = 0; level < overlaps.Length; level++)
        {
            Combine(strip, -overlaps[level], _states[level].Slice(first, strip.Length), strip);
        }
    }

    /// <summary>The tolerance is in the Hamiltonian's own units. The work is the subject of an error's sentence.</summary>
    internal sealed record Options(
        string Work,
        int Count,
        double? Tolerance,
        int MostSteps,
        IProgress<SolverProgress>? Progress,
        CancellationToken Cancellation
    )
    {
        /// <summary>For a full state vector, a bit for each particle number that is searched.</summary>
        public long ParticleNumbers { get; init; } = -1;
    }

    /// <summary>The state becomes Cosine · state + Sine · direction / Length.</summary>
    /// <param name="Cosine">Above 0.</param>
    /// <param name="Sine">Complex.</param>
    /// <param name="Length">The norm of the direction.</param>
    /// <param name="Drop">How much lower the energy gets.</param>
    /// <param name="Gap">How far the other level of the plane lies above the new energy.</param>
    private readonly record struct Move(double Cosine, Complex Sine, double Length, double Drop, double Gap)
    {
        public static Move None => new(Cosine: 1, Sine: 0, Length: 1, Drop: 0, Gap: 0);

        /// <summary>The multiple of the old direction that makes a slope conjugate to it. A long move starts afresh.</summary>
        public Complex Conjugating(Complex imageOnSlope, Complex residualOnSlope) =>
            Cosine < 0.5 || Gap == 0
                ? 0
                : -((imageOnSlope / Length) - (Sine * residualOnSlope)) / (Gap * Length * Cosine * Cosine);
    }
}
