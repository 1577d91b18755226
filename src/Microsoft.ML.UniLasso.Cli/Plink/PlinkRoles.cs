using Microsoft.ML.Data;
using Microsoft.ML.UniLasso.Cli.Models;
using Microsoft.ML.UniLasso.Genomics;
using static Microsoft.ML.UniLasso.Cli.Wording;

namespace Microsoft.ML.UniLasso.Cli.Plink;

/// <summary>Gives loaded phenotypes their roles, and refuses those that cannot play them.</summary>
internal static class PlinkRoles
{
    public static TaskKind InferTask(PlinkData data, string label) =>
        data.Schema[label].Type is BooleanDataViewType ? TaskKind.Binary : TaskKind.Regression;

    public static void Check(PlinkData data, IReadOnlyDictionary<ColumnUse, string> roles, TaskKind task)
    {
        foreach (var (role, name) in roles.Where(each => each.Key is not (ColumnUse.Group or ColumnUse.Strata)))
        {
            if (role == ColumnUse.Event)
                RequireStatus(data, name, "--event", "1 for an event and 0 for none (or 2 and 1)");
            else if (role == ColumnUse.Label && task == TaskKind.Binary)
                RequireStatus(data, name, "--label", "2 for a case and 1 for a control (or 1 and 0)");
            else if (data.Schema[name].Type is TextDataViewType)
            {
                throw new ToolException($"The {Roles.FlagOf(role)} column {Quote(name)} has words, but needs numbers."
                    + (role == ColumnUse.Label ? " Write 2 for a case and 1 for a control." : ""));
            }
        }

        if (roles.GetValueOrDefault(ColumnUse.Group) is "FID" && data.GetColumn<string>("FID").Distinct().Count() == 1)
            throw new ToolException("All samples have the same FID, so none can be held out. Leave out --group.");
    }

    public static void RequireStatus(PlinkData data, string column, string flag, string coding)
    {
        if (data.Schema[column].Type is not BooleanDataViewType)
            throw new ToolException($"The {flag} column {Quote(column)} must have only {coding}.");
    }

    public static void Assign(UniLassoOptions options, IReadOnlyDictionary<ColumnUse, string> roles)
    {
        options.ExampleWeightColumnName = roles.GetValueOrDefault(ColumnUse.Weights);
        options.SamplingKeyColumnName = roles.GetValueOrDefault(ColumnUse.Group);
        switch (options)
        {
            case UniLassoRegressionTrainer.Options regression:
                regression.LabelColumnName = roles[ColumnUse.Label];
                break;
            case UniLassoPoissonTrainer.Options poisson:
                poisson.LabelColumnName = roles[ColumnUse.Label];
                break;
            case UniLassoBinaryTrainer.Options binary:
                binary.LabelColumnName = roles[ColumnUse.Label];
                break;
            case UniLassoSurvivalTrainer.Options survival:
                (survival.TimeColumnName, survival.EventColumnName) = (roles[ColumnUse.Time], roles[ColumnUse.Event]);
                survival.StrataColumnName = roles.GetValueOrDefault(ColumnUse.Strata);
                survival.EntryTimeColumnName = roles.GetValueOrDefault(ColumnUse.Entry);
                break;
        }
    }
}
