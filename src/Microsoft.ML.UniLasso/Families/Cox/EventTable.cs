using System.Runtime.CompilerServices;
using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Families.Cox;

/// <summary>Where the events of one set of weights lie.</summary>
internal sealed class EventTable
{
    /// <param name="order">The rows.</param>
    /// <param name="weights">Padded; a row of weight 0 is absent.</param>
    /// <param name="unitWeight">Where weights are counts, the weight of one counted row.</param>
    [MethodImpl(Jit.InnerLoop)]
    public EventTable(RiskOrder order, double[] weights, double? unitWeight = null)
    {
        (Order, Weights, Own, Tied) = (order, weights, new double[weights.Length], new double[weights.Length]);
        if (unitWeight is { } least)
            Shares = Array.ConvertAll(weights, weight => weight > least ? least / weight : 1);
        List<int> lastRows = [], eventRows = [];
        var ties = new List<EfronTie>();
        double tied = 0;
        for (int row = 0; row < order.Rows.Length; row++)
        {
            Own[row] = order.Rows.Events[row] ? weights[row] : 0;
            tied += Own[row];
            if (Own[row] > 0)
                eventRows.Add(row);
            if (tied == 0 || !order.IsLastOfItsTime(row))
                continue;

            double count = unitWeight is { } unit ? Math.Round(tied / unit) : eventRows.Count;
            bool isEfronTie = order.Ties == TieMethod.Efron && count > 1;
            if (isEfronTie)
                ties.Add(new EfronTie(row, [.. eventRows], tied, count));
            lastRows.Add(row);
            Tied[row] = tied;
            Total += tied;
            Saturated += tied * Math.Log(tied) + (isEfronTie ? ties[^1].LogShrinkage(1) : 0);
            tied = 0;
            eventRows.Clear();
        }

        (LastRows, EfronTies) = ([.. lastRows], [.. ties]);
    }

    public RiskOrder Order { get; }

    public int Length => Weights.Length;

    public double[] Weights { get; }

    /// <summary>Where weights are counts, 1 over each row's count; otherwise null.</summary>
    public double[]? Shares { get; }

    /// <summary>A row's weight if it is an event, else 0.</summary>
    public double[] Own { get; }

    /// <summary>At the last row of each time, the weight of that time's events; elsewhere 0.</summary>
    public double[] Tied { get; }

    /// <summary>The rows where <see cref="Tied"/> is not 0, ascending.</summary>
    public int[] LastRows { get; }

    /// <summary>With Efron's method, the times that have several events, by ascending row.</summary>
    public EfronTie[] EfronTies { get; }

    /// <summary>A lower bound of the negative log-likelihood; with Breslow's ties, Σ d log d.</summary>
    public double Saturated { get; }

    public double Total { get; }
}
