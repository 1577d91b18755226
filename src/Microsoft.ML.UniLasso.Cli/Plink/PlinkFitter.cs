using Microsoft.ML.Data;
using Microsoft.ML.UniLasso.Cli.Commands;
using Microsoft.ML.UniLasso.Cli.Models;
using Microsoft.ML.UniLasso.Cli.Training;
using Microsoft.ML.UniLasso.Genomics;

namespace Microsoft.ML.UniLasso.Cli.Plink;

/// <summary>Fits one model to PLINK files.</summary>
internal static class PlinkFitter
{
    public static SavedModel Fit(
        MLContext ml, PlinkRequest plink, TrainingRequest request, FitSettings settings, MpiSession? mpi,
        Feedback feedback)
    {
        CheckFlags(plink, request, settings);
        if (mpi is null)
            MpiRank.WarnIfOneOfSeveral(feedback);
        PlinkOptions loading = plink.Options(request.Roles, request.Task, feedback);
        (loading.NumberOfThreads, loading.Mpi) = (settings.Threads, mpi);
        if (request.Covariates.Count > 0)
            loading.Covariates =
                [.. request.Covariates.SelectMany(names => names.Split(',', StringSplitOptions.TrimEntries))];
        PlinkData data = plink.Load(ml, loading, feedback);

        TaskKind task = request.Task ?? PlinkRoles.InferTask(data, request.Roles[ColumnUse.Label]);
        PlinkRoles.Check(data, request.Roles, task);
        SummaryStatistics? summary = null;
        if (plink.SummaryFiles.Length > 0)
        {
            feedback.ShowStatus($"Reading {plink.SummaryFiles[0]}");
            summary = SummaryStatistics.Load(plink.SummaryFiles, data);
        }

        UniLassoOptions options = Fitter.NewOptions(task, settings, feedback);
        PlinkRoles.Assign(options, request.Roles);
        options.ExternalScores = summary?.Scores;
        options.ValidationColumnName = plink.ValidationColumn;
        if (plink.ValidationColumn is { } validation)
            PlinkRoles.RequireStatus(data, validation, "--validation", "1 for the validation set and 0 for the others");

        ITransformer model = ml.CreateUniLassoTrainer(settings.Method, options).Fit(data);
        bool hasVariants = model.GetUniLassoReport().Coefficients.Any(each => each.Index >= data.Covariates.Count);
        if (plink.ScoreFile is not null && !hasVariants)
            feedback.Warn($"No variant was selected, so {plink.ScoreFile} will have only its header.");

        Manifest manifest = Describe(data, request.Roles, task) with
        {
            Missing = plink.Missing,
            Plink =
                new(data.VariantCount, data.FilteredVariantCount, summary is null ? null : SummaryCounts.Of(summary)),
        };
        return new SavedModel(model, WithManifest(data.Schema, manifest), "The model");
    }

    private static void CheckFlags(PlinkRequest plink, TrainingRequest request, FitSettings settings)
    {
        Flags.Refuse(request.Task == TaskKind.Multiclass, "--plink does not fit multiclass models.");
        Flags.Refuse(
            plink.SummaryFiles.Length > 0 && settings.Method == UniLassoMethod.Lasso,
            "--method lasso uses no summary statistics. Leave out --method or --sumstats.");
        Flags.Refuse(
            plink.ValidationColumn is not null && (settings.Folds is not null
                || settings.Scheme == CrossValidationScheme.None || request.Roles.ContainsKey(ColumnUse.Group)),
            "--validation replaces the folds. Leave out --folds, --group and --cv none.");
    }

    private static Manifest Describe(PlinkData data, IReadOnlyDictionary<ColumnUse, string> roles, TaskKind task)
    {
        string? CountCases(string name) => data.Schema[name].Type is BooleanDataViewType
            ? Wording.Count(
                data.GetColumn<bool>(name).Count(isCase => isCase), task == TaskKind.Binary ? "case" : "event")
            : null;

        // A category's slot is named like site=Leeds.
        IEnumerable<ColumnDecision> covariates = data.Covariates.Select(slot => slot.Split('=', 2)).Select(parts =>
            new ColumnDecision(parts[0], parts.Length > 1 ? ColumnUse.Categories : ColumnUse.Number)
            {
                IsCovariate = true,
            });
        return new Manifest
        {
            Task = task,
            Label = roles.GetValueOrDefault(ColumnUse.Label),
            Time = roles.GetValueOrDefault(ColumnUse.Time),
            Event = roles.GetValueOrDefault(ColumnUse.Event),
            Classes =
                task == TaskKind.Binary ? ["control", "case"] : task == TaskKind.Survival ? ["censored", "event"] : [],
            Rows = data.SampleCount,
            SkippedRows = data.SkippedSampleCount,
            Columns =
            [
                .. roles.Select(role => new ColumnDecision(role.Value, role.Key) { Note = CountCases(role.Value) }),
                .. covariates.Distinct(),
            ],
            Warnings = [.. data.Warnings],
        };
    }

    private static DataViewSchema WithManifest(DataViewSchema schema, Manifest manifest)
    {
        var annotations = new DataViewSchema.Annotations.Builder();
        manifest.AddTo(annotations);
        var copy = new DataViewSchema.Builder();
        copy.AddColumn(schema[0].Name, schema[0].Type, annotations.ToAnnotations());
        copy.AddColumns(schema.Skip(1));
        return copy.ToSchema();
    }
}
