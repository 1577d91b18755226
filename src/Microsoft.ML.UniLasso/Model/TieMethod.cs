namespace Microsoft.ML.UniLasso;

// Saved reports hold these numbers, so they never change.

/// <summary>How a Cox model treats events at the same time.</summary>
public enum TieMethod
{
    /// <summary>Each of them has all the others in its risk set. Many ties shrink the coefficients towards 0.</summary>
    Breslow = 0,

    /// <summary>
    /// They leave the risk set gradually, which is closer to the exact likelihood. R's coxph does this.
    /// </summary>
    Efron = 1,
}
