using Microsoft.ML.UniLasso.Numerics.Kernels;

namespace Microsoft.ML.UniLasso.Families.Cox;

/// <summary>
/// What all one-feature Cox fits on one set of weights share: the loss and its derivatives at slope 0.
/// </summary>
internal sealed class CoxStart
{
    public CoxStart(EventTable events, StageOneSettings settings)
    {
        (Events, Settings) = (events, settings);
        (Residuals, Curvatures) = (new double[events.Length], new double[events.Length]);
        Loss = MoveToZero(new RiskSets(events), Residuals, Curvatures);

        LeftOutResiduals = events.Shares is null ? Residuals : new double[events.Length];
        if (events.Shares is not null)
            VectorKernels.Multiply<double>(Residuals, events.Shares, LeftOutResiduals);
        Terms = settings.IsSparse ? NullTerms.TryCreate(events, Curvatures.Sum()) : null;
    }

    public EventTable Events { get; }

    public StageOneSettings Settings { get; }

    public double Loss { get; }

    public double[] Residuals { get; }

    public double[] Curvatures { get; }

    /// <summary>The residuals of what is left out at a time: a row, or one of those that it counts.</summary>
    public double[] LeftOutResiduals { get; }

    /// <summary>What sparse features are fitted from; null if they must visit all rows.</summary>
    public NullTerms? Terms { get; }

    /// <summary>Moves risk sets to η = 0, writes the derivatives there, and returns the loss.</summary>
    public static double MoveToZero(RiskSets risks, double[] residuals, double[] curvatures)
    {
        Array.Clear(residuals);
        double loss = risks.Evaluate(residuals);
        risks.GetResiduals(residuals);
        risks.GetCurvatures(curvatures);
        return loss;
    }
}
