using System.CommandLine;
using System.Globalization;
using Microsoft.ML.UniLasso.Cli.Models;
using Microsoft.ML.UniLasso.Cli.Training;

namespace Microsoft.ML.UniLasso.Cli.Commands;

/// <summary>The flags of fit and compare that say how to fit.</summary>
internal sealed class FitFlags(CliCommand command, string foldsDescription)
{
    private readonly Option<int?> _folds = command.AddParsed<int?>(
        "--folds",
        "count",
        foldsDescription,
        "a whole number of 2 or more",
        text => ParseWhole(text) is >= 2 and var folds ? folds : null);

    private readonly Option<int?> _seed =
        command.AddParsed(
            "--seed", "number", "The seed of the folds. Default: a constant.", "a whole number", ParseWhole);

    private readonly Option<int?> _threads = command.AddParsed<int?>(
        "--threads",
        "count",
        "The most threads that a fit uses. Default: one for each processor.",
        "a whole number of 1 or more",
        text => ParseWhole(text) is >= 1 and var threads ? threads : null);

    private readonly Option<LambdaSelection?> _selection = command.AddChoice(
        "--selection",
        "The lambda with the least error, the largest within one standard error of that, or the smallest. "
        + "Default: min.",
        ("min", LambdaSelection.MinimumError),
        ("1se", LambdaSelection.OneStandardError),
        ("smallest", LambdaSelection.Smallest));

    private readonly Option<CrossValidationScheme?> _scheme = command.AddChoice(
        "--cv",
        "What the folds that choose lambda redo. Default: auto, which is both stages wherever one would flatter.",
        ("auto", CrossValidationScheme.Automatic),
        ("second-stage", CrossValidationScheme.SecondStage),
        ("both-stages", CrossValidationScheme.BothStages),
        ("none", CrossValidationScheme.None));

    private readonly Option<bool> _autoPolish =
        command.AddSwitch("--auto-polish", "Polish only if the held-out error shows that it pays.");

    private readonly Option<bool> _earlyStopping =
        command.AddSwitch("--early-stopping", "End the path once the held-out error has clearly passed its minimum.");

    private readonly Option<double?> _l1Ratio = command.AddParsed<double?>(
        "--l1-ratio",
        "share",
        "The elastic net's share of lasso penalty; the rest is ridge. Default: 1.",
        "a number from 0 to 1",
        text => Flags.ParseNumber(text) is >= 0 and <= 1 and var share ? share : null);

    private readonly Option<(string, double)[]?> _penaltyFactors = command.AddParsedList(
        "--penalty-factors",
        "a=2,b=0.5",
        "Factors on the penalty of columns or features. The others have 1.",
        "like a=2,b=0.5, with factors of 0 or more",
        ParseFactor);

    private readonly Option<string?> _externalScores = command.AddText(
        "--external-scores",
        "scores.csv",
        "Slopes from another study, as 'unilasso scores' writes them, to guide the fit.");

    private readonly Option<double[]?> _horizons = command.AddParsedList<double>(
        "--horizons",
        "times",
        "Survival: the times at which to predict survival, such as 365,1825.",
        "times of 0 or more with commas between",
        text => Flags.ParseNumber(text) is >= 0 and var time ? time : null);

    private readonly Option<TieMethod?> _ties =
        command.AddEnum<TieMethod>("--ties", "Survival: the treatment of tied event times. Default: breslow.");

    public FitSettings Read(ParseResult parsed, TaskKind? task)
    {
        var settings = new FitSettings
        {
            Folds = parsed.GetValue(_folds),
            Seed = parsed.GetValue(_seed),
            Threads = parsed.GetValue(_threads),
            Selection = parsed.GetValue(_selection),
            Scheme = parsed.GetValue(_scheme),
            AutoPolish = parsed.GetValue(_autoPolish),
            EarlyStopping = parsed.GetValue(_earlyStopping) ? true : null,
            L1Ratio = parsed.GetValue(_l1Ratio),
            PenaltyFactors = parsed.GetValue(_penaltyFactors) ?? [],
            ExternalScoresPath = parsed.GetValue(_externalScores),
            Horizons = parsed.GetValue(_horizons),
            Ties = parsed.GetValue(_ties),
        };
        bool hasNoFolds = settings.Scheme == CrossValidationScheme.None;
        Flags.Refuse(
            task != TaskKind.Survival && settings is { Horizons: [_, ..] } or { Ties: not null },
            "--horizons and --ties go only with --time and --event.");
        Flags.Refuse(
            hasNoFolds && settings.SelectsByError,
            "--cv none takes the smallest lambda. Leave out --cv or --selection.");
        Flags.Refuse(
            hasNoFolds && (settings.AutoPolish || settings.EarlyStopping == true),
            "--auto-polish and --early-stopping go by the held-out error, which --cv none does not measure.");
        Flags.Refuse(
            settings is { AutoPolish: true, Scheme: CrossValidationScheme.SecondStage },
            "--auto-polish cannot go by the error of --cv second-stage, which flatters the polish. Leave out --cv.");
        return settings;
    }

    private static int? ParseWhole(string text) =>
        int.TryParse(text, CultureInfo.InvariantCulture, out int number) ? number : null;

    // The name may itself have an equals sign: town=Bern=2.
    private static (string, double)? ParseFactor(string text) =>
        text.LastIndexOf('=') is > 0 and var sign && Flags.ParseNumber(text[(sign + 1)..]) is >= 0 and var factor
            ? (text[..sign].Trim(), factor)
            : null;
}
