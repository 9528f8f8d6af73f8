using QlgGates.Algebra;
using QlgGates.Kernels;

namespace QlgGates.Simulation.Engines;

/// <summary>What every <see cref="IBlockEngine"/> does with operators.</summary>
internal static class BlockOperators
{
    public static Complex Mean(this IBlockEngine state, FermionOperator operation)
    {
        Complex mean = 0;
        ForEachMean(state, operation, OperatorUse.Mean, (bra, part, ket) => mean += part.Mean(bra, ket));
        return mean;
    }

    /// <summary>The mean of each of the operator's terms, from one trip through the state.</summary>
    public static Complex[] TermMeans(this IBlockEngine state, FermionOperator operation)
    {
        Dictionary<Term<Ladder>, Complex> means = operation.Terms.ToDictionary(term => term, _ => Complex.Zero);
        ForEachMean(state, operation, OperatorUse.TermMeans, (bra, part, ket) => part.AddTermMeans(bra, ket, means));
        return [.. operation.Terms.Select(term => means[term])];
    }

    /// <summary>‖operation·ψ‖², without a second state. No two of the state's blocks may lead to the same space.</summary>
    public static double SquaredNormAfter(this IBlockEngine state, FermionOperator operation)
    {
        double weight = 0;
        state.ForEachPart(operation, OperatorUse.Image, (block, part) => weight += part.SquaredNorm(block));
        return weight;
    }

    public static void ForEachPart(
        this IBlockEngine state,
        FermionOperator operation,
        OperatorUse use,
        Action<StateBlock, CompiledOperator> action
    )
    {
        foreach (StateBlock block in state.Blocks)
        {
            using OperatorCache.Lease compiled = OperatorCache.Borrow(operation, block.Space, use);
            foreach (CompiledOperator part in compiled.Parts)
            {
                action(block, part);
            }
        }
    }

    /// <summary>Visits the parts that lead from one of the state's blocks to one of them.</summary>
    private static void ForEachMean(
        IBlockEngine state,
        FermionOperator operation,
        OperatorUse use,
        Action<StateBlock, CompiledOperator, StateBlock> action
    )
    {
        StateBlock[] bras = state.Blocks;
        state.ForEachPart(operation, use, (ket, part) =>
        {
            if (Array.FindIndex(bras, bra => bra.Space == part.Image) is >= 0 and var index)
            {
                action(bras[index], part, ket);
            }
        });
    }
}
