using System.CommandLine;
using Microsoft.ML.UniLasso.Cli.Models;

namespace Microsoft.ML.UniLasso.Cli.Commands;

/// <summary>The flags that each give one column a role, such as --label.</summary>
internal sealed class RoleFlags(CliCommand command, params ColumnUse[] roles)
{
    private readonly Dictionary<ColumnUse, Option<string?>> _flags =
        roles.ToDictionary(role => role, role => command.AddText(Roles.FlagOf(role), "column", Describe(role)));

    public Dictionary<ColumnUse, string> Read(ParseResult parsed)
    {
        var names = _flags.Where(flag => parsed.GetValue(flag.Value) is not null)
            .ToDictionary(flag => flag.Key, flag => parsed.GetValue(flag.Value)!);
        var rivals = new[] { (ColumnUse.Weights, ColumnUse.Counts), (ColumnUse.Offset, ColumnUse.Exposure) };
        foreach (var (one, other) in rivals)
        {
            if (names.ContainsKey(one) && names.ContainsKey(other))
                throw ToolException.Usage($"Pass {Roles.FlagOf(one)} or {Roles.FlagOf(other)}, not both.");
        }

        return names;
    }

    private static string Describe(ColumnUse role) => role switch
    {
        ColumnUse.Label => "The column to predict.",
        ColumnUse.Time => "Survival: the time of the event or of censoring.",
        ColumnUse.Event => "Survival: whether the event happened.",
        ColumnUse.Weights => "The column of row weights.",
        ColumnUse.Counts => "The column that says how many identical rows each row stands for.",
        ColumnUse.Group => "Rows with equal values in this column share a fold.",
        ColumnUse.Offset => "A column that is added to the linear score, with a coefficient of 1.",
        ColumnUse.Exposure => "Poisson: the time or size that each count is over. Its logarithm is the offset.",
        ColumnUse.Strata => "Survival: each value of this column has its own baseline hazard.",
        _ => "Survival: the time from which the row is at risk.",
    };
}
