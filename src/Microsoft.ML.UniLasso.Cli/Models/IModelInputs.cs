using Microsoft.ML.UniLasso.Cli.Reading;

namespace Microsoft.ML.UniLasso.Cli.Models;

/// <summary>The file columns that a model reads, and the way they become its input.</summary>
internal interface IModelInputs
{
    IReadOnlyList<ColumnDecision> Columns { get; }

    /// <summary>The names of the model's numeric inputs.</summary>
    string[] Numeric { get; }

    /// <summary>The names of its categorical inputs.</summary>
    string[] Categorical { get; }

    /// <summary>Whether the input is one vector whose slots have no names, so that only their order counts.</summary>
    bool IsNameless => false;

    /// <summary>The columns without which the model cannot predict.</summary>
    ColumnDecision[] Required(SavedModel model);

    /// <summary>The model's input columns, read from a file that has been checked to suit them.</summary>
    IReadOnlyList<ViewColumn> Bind(SavedModel model, ScoringFile file);
}
