using Microsoft.ML.Data;
using Microsoft.ML.UniLasso.Cli.Models;
using Microsoft.ML.UniLasso.Cli.Reading;

namespace Microsoft.ML.UniLasso.Cli.Training;

/// <summary>What is to be predicted.</summary>
/// <param name="Task">The kind of model.</param>
/// <param name="Column">The label or the event, as the library reads it.</param>
/// <param name="Classes">The classes' names, if any. Of two, the second is the positive one.</param>
internal sealed record Outcome(TaskKind Task, ViewColumn Column, string[] Classes)
{
    public static Outcome OfAmounts(TaskKind task, Survey survey, int column, char decimalMark)
    {
        survey.RequireNumbers(column);
        return task == TaskKind.Poisson && survey[column].FirstNegative is { } negative
            ? throw new ToolException($"{survey.Table.Describe(negative)} is negative, which a count cannot be.")
            : new(task, ViewColumn.Number($"{ColumnUse.Label}", rows => (float)rows.Number(column, decimalMark)), []);
    }

    /// <param name="task">Binary, multiclass, or survival for an event column.</param>
    /// <param name="column">The column of the file.</param>
    /// <param name="classes">The classes' names.</param>
    /// <param name="classOf">The position among those of each value in the column.</param>
    public static Outcome OfClasses(TaskKind task, int column, string[] classes, Dictionary<string, int> classOf)
    {
        string name = $"{(task == TaskKind.Survival ? ColumnUse.Event : ColumnUse.Label)}";
        if (task != TaskKind.Multiclass)
        {
            var flag = ViewColumn.Scalar(name, BooleanDataViewType.Instance, rows => classOf[rows.Text(column)] == 1);
            return new Outcome(task, flag, classes);
        }

        // The key is made here, rather than by a step of the model, so that the model needs no label to predict.
        var type = new KeyDataViewType(typeof(uint), classes.Length);
        var key = ViewColumn.Scalar(name, type, rows => (uint)(classOf[rows.Text(column)] + 1));
        return new Outcome(task, key with { Annotations = TextAnnotations.KeyValues(classes) }, classes);
    }
}
