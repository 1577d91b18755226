using System.Reflection;
using Microsoft.ML.Data;

namespace Microsoft.ML.UniLasso.Persistence;

/// <summary>Takes nested transformer chains apart and puts them together again.</summary>
internal static class Chains
{
    private static readonly TransformerScope[] s_scopes = [TransformerScope.Training, TransformerScope.Testing,
        TransformerScope.Scoring];

    /// <summary>The steps that are not chains themselves, in the order they run.</summary>
    public static ITransformer[] Flatten(ITransformer model) =>
        IsChain(model) ? [.. ((IEnumerable<ITransformer>)model).SelectMany(Flatten)] : [model];

    /// <summary>
    /// Runs every step, including those that prepare the labels and are therefore scoped out of scoring.
    /// </summary>
    public static IDataView RunAll(ITransformer model, IDataView rows) =>
        new TransformerChain<ITransformer>(Flatten(model)).Transform(rows);

    /// <summary>
    /// A model with the nesting, types and scopes of <paramref name="model"/>, and these steps in place of its own.
    /// </summary>
    public static ITransformer Refill(ITransformer model, Queue<ITransformer> steps) => IsChain(model)
        ? (ITransformer)typeof(Chains).GetMethod(nameof(RefillChain), BindingFlags.NonPublic | BindingFlags.Static)!
            .MakeGenericMethod(model.GetType().GenericTypeArguments)
            .Invoke(null, BindingFlags.DoNotWrapExceptions, null, [model, steps], null)!
        : steps.Dequeue();

    private static bool IsChain(ITransformer model) =>
        model.GetType() is { IsGenericType: true } type
            && type.GetGenericTypeDefinition() == typeof(TransformerChain<>);

    private static TransformerChain<TLast> RefillChain<TLast>(TransformerChain<TLast> chain, Queue<ITransformer> steps)
        where TLast : class, ITransformer
    {
        // A chain tells a step's scope only by leaving the step out of the other scopes.
        TransformerScope ScopeOf(ITransformer step) =>
            s_scopes.Where(scope => chain.GetModelFor(scope).Contains(step))
                .Aggregate(TransformerScope.None, (all, scope) => all | scope);

        return new TransformerChain<TLast>([.. chain.Select(step => Refill(step, steps))], [.. chain.Select(ScopeOf)]);
    }
}
