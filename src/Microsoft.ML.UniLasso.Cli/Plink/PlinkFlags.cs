using System.CommandLine;
using System.CommandLine.Parsing;
using Microsoft.ML.UniLasso.Cli.Commands;

namespace Microsoft.ML.UniLasso.Cli.Plink;

/// <summary>The flags that give PLINK files in place of a table.</summary>
internal sealed class PlinkFlags
{
    /// <summary>The commands' other flags that mean something with --plink. One that is not here is refused.</summary>
    private static readonly string[] s_shared =
    [
        "--out", "--report", "--json", "--predictions-only", "--missing", "--task", "--covariates",
        "--label", "--time", "--event", "--weights", "--group", "--strata", "--entry", "--horizons", "--ties",
        "--method", "--polish", "--auto-polish", "--folds", "--seed", "--selection", "--cv", "--early-stopping",
        "--l1-ratio", "--threads",
    ];

    private readonly Argument<string> _table;
    private readonly Option[] _own;
    private readonly Option<string[]> _prefixes;
    private readonly Option<string?> _phenotypes, _covariates;
    private readonly Option<double?>? _frequency, _missingRate;
    private readonly Option<string?>? _validation, _scoreFile;
    private readonly Option<string[]>? _summaryFiles;

    /// <param name="command">A command whose last argument is its table, which then becomes optional.</param>
    /// <param name="fits">Whether it fits a model.</param>
    public PlinkFlags(CliCommand command, bool fits = false)
    {
        _table = (Argument<string>)command.Arguments[^1];
        _table.Arity = ArgumentArity.ZeroOrOne;
        int first = command.Options.Count;
        _prefixes =
            Many("--plink", "prefix", "Read .bed, .bim and .fam files in place of a table: one set, or 'chr*'.");
        _phenotypes = command.AddText(
            "--pheno", "file", "With --plink: the phenotypes. Without it, PHENO1 is that of the .fam file.");
        _covariates = command.AddText("--covar", "file", "With --plink: the covariates, which get no penalty.");
        if (fits)
        {
            _frequency = Share("--maf", 0.5, "With --plink: leave out variants whose rarer allele is rarer than this.");
            _missingRate = Share("--geno", 1, "With --plink: leave out variants that a larger share of samples lack.");
            _validation = command.AddText(
                "--validation", "column", "With --plink: samples with a 1 here choose lambda in place of folds.");
            _summaryFiles = Many("--sumstats", "file", "With --plink: another study's GWAS results, to guide the fit.");
            _scoreFile =
                command.AddText("--score-file", "file", "With --plink: save the weights, for plink2 to score with.");
            command.AddSwitch(MpiRank.Flag, "With --plink: share the variants among the ranks of mpiexec or srun.");
        }

        _own = [.. command.Options.Skip(first)];

        // A shell turns a pattern into several values.
        Option<string[]> Many(string name, string valueName, string description)
        {
            Option<string[]> flag = command.AddList(name, valueName, description);
            flag.AllowMultipleArgumentsPerToken = true;
            return flag;
        }

        Option<double?> Share(string name, double most, string description) => command.AddParsed<double?>(
            name,
            "share",
            description,
            FormattableString.Invariant($"a number from 0 to {most}"),
            text => Flags.ParseNumber(text) is >= 0 and var share && share <= most ? share : null);
    }

    /// <summary>Null if the command is to read a table.</summary>
    public PlinkRequest? Read(ParseResult parsed)
    {
        Option[] given = [.. parsed.CommandResult.Children.OfType<OptionResult>()
            .Where(result => !result.Implicit).Select(result => result.Option)];
        bool hasTable = parsed.GetValue(_table) is not null;
        if (!given.Contains(_prefixes))
        {
            if (given.FirstOrDefault(_own.Contains) is { } stray)
                throw ToolException.Usage($"{stray.Name} goes only with --plink.");
            Flags.Refuse(
                !hasTable, $"The data file is missing. See 'unilasso {parsed.CommandResult.Command.Name} --help'.");
            return null;
        }

        Flags.Refuse(hasTable, "Pass a data file or --plink, not both.");
        if (given.Except(_own).FirstOrDefault(flag => !s_shared.Contains(flag.Name)) is { } other)
            throw ToolException.Usage($"{other.Name} does not go with --plink.");

        T? Value<T>(Option<T>? flag) => flag is null ? default : parsed.GetValue(flag);
        var request = new PlinkRequest(parsed.GetRequiredValue(_prefixes))
        {
            PhenotypeFile = Value(_phenotypes),
            CovariateFile = Value(_covariates),
            Missing = parsed.GetValue<string[]>("--missing") ?? [],
            MinimumAlleleFrequency = Value(_frequency) ?? 0,
            MaximumMissingRate = Value(_missingRate) ?? 1,
            ValidationColumn = Value(_validation),
            SummaryFiles = Value(_summaryFiles) ?? [],
            ScoreFile = Value(_scoreFile),
        };
        Flags.Refuse(request.Prefixes.Contains(""), "--plink needs the path of the files, without .bed.");
        Flags.Refuse(
            request.Missing is [_, _, ..]
                || (request.Missing is [not "NA" and var word] && Flags.ParseNumber(word) is null),
            "With --plink, --missing takes the one number that means missing in place of -9, or NA if none does.");
        return request;
    }
}
