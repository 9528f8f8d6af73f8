using QlgGates.Algebra;
using QlgGates.Kernels;

namespace QlgGates.Simulation.Engines;

// Operators, which may add particles to a group or take them away, as long as all their terms do so alike.
internal sealed unsafe partial class GroupedEngine
{
    public override Complex Expectation(FermionOperator operation)
    {
        int[] own = _layout.Particles;
        Term<Ladder>[] terms = [.. operation.Terms.Where(term => ParticlesAfter(term).SequenceEqual(own))];
        bool storedSignsServe = StoredSignsServe(_layout);
        var mean = new CompensatedSum();
        foreach (Term<Ladder> term in terms)
        {
            if (term.Factors.Length <= TermAction.MostModes && (storedSignsServe || Occupancy.IsDiagonal(term.Factors.AsSpan())))
            {
                mean.Add(ActionOf(term, _product).Mean(_buffer.Data));
            }
            else
            {
                mean.Add(base.Expectation(FermionOperator.Product(term.Coefficient, term.Factors.AsSpan())));
            }
        }

        return mean.Value;
    }

    public override Engine Applied(FermionOperator operation)
    {
        Term<Ladder>[] terms = [.. operation.Terms.Where(LeavesAState)];
        int[] particles = terms.Length > 0 ? ParticlesAfter(terms[0]) : _layout.Particles;
        if (terms.FirstOrDefault(term => !ParticlesAfter(term).SequenceEqual(particles)) is { } stray)
        {
            throw new NotSupportedException(
                $"The term {terms[0]} leaves ({string.Join(", ", particles)}) particles in the groups, and {stray} leaves "
                    + $"({string.Join(", ", ParticlesAfter(stray))}). This register stores one particle number for each group. "
                    + GroupedCircuit.PlainSector
            );
        }

        GroupLayout layout = new(
            _layout.Groups,
            [.. _layout.Axes.Select(axis => axis with { Particles = particles[axis.Group] })],
            _layout.IsFermionic
        );
        var image = new GroupedEngine(layout);
        return Filled(image, _ =>
        {
            if (StoredSignsServe(_layout) && StoredSignsServe(layout) && terms.All(term => term.Factors.Length <= TermAction.MostModes))
            {
                Array.ForEach(terms, term => ActionOf(term, image._product).AddTo(image._buffer.Data, _buffer.Data));
            }
            else
            {
                VisitImage(operation, image.Add);
            }
        });
    }

    protected override void VisitImage(FermionOperator operation, AmplitudeVisitor visit) =>
        OperatorAction.ByState(this, operation, visit);

    private static bool StoredSignsServe(GroupLayout layout) => layout.IsFermionic || layout.IsAscending;

    private TermAction ActionOf(Term<Ladder> term, SectorProduct target) =>
        new(
            term.Coefficient,
            [.. term.Factors.Select(factor => factor with { Mode = _layout.Stored(factor.Mode) })],
            _product,
            target
        );

    private int[] ParticlesAfter(Term<Ladder> term)
    {
        int[] particles = _layout.Particles;
        foreach (Ladder factor in term.Factors)
        {
            particles[_layout.Groups.GroupOf(factor.Mode)] += factor.Creates ? 1 : -1;
        }

        return particles;
    }

    private bool LeavesAState(Term<Ladder> term) =>
        ParticlesAfter(term).Index().All(group => group.Item >= 0 && group.Item <= _layout.Groups.ModesOf(group.Index).Length);
}
