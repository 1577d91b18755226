namespace Microsoft.ML.UniLasso;

/// <summary>
/// The columns that <c>EvaluateUniLasso</c> reads. They may be in the data, or made by the model's steps.
/// </summary>
public sealed class UniLassoEvaluationOptions
{
    /// <summary>The label: a number, a <see cref="bool"/>, or for a multiclass model a key.</summary>
    public string LabelColumnName { get; set; } = "Label";

    /// <summary>An optional column of row weights.</summary>
    public string? ExampleWeightColumnName { get; set; }

    /// <summary>Whether each weight is a number of identical rows.</summary>
    public bool WeightsAreCounts { get; set; }

    /// <summary>Survival only: the time of the event or of censoring.</summary>
    public string TimeColumnName { get; set; } = "Time";

    /// <summary>Survival only: true where the event happened.</summary>
    public string EventColumnName { get; set; } = "Event";

    /// <summary>Survival only: the strata within which rows are compared; by default, the model's own column.</summary>
    public string? StrataColumnName { get; set; }

    /// <summary>Survival only: when rows came under observation; by default, the model's own column.</summary>
    public string? EntryTimeColumnName { get; set; }

    /// <summary>
    /// The task of a model that carries no uniLasso report. By default it follows from the model's score and the
    /// label's type, which cannot tell a survival model.
    /// </summary>
    public UniLassoFamily? Family { get; set; }
}
