using Microsoft.ML.UniLasso.Cli.Models;
using Microsoft.ML.UniLasso.Cli.Reading;

namespace Microsoft.ML.UniLasso.Cli.Training;

/// <summary>What is to be predicted.</summary>
/// <param name="Task">The kind of model.</param>
/// <param name="Columns">The columns that the trainers read it from.</param>
/// <param name="Classes">The classes' names, if any. Of two, the second is the positive one.</param>
internal sealed record Outcome(TaskKind Task, ViewColumn[] Columns, string[] Classes);
