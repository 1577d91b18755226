using System.Text.Json.Serialization;

namespace Microsoft.ML.UniLasso.Cli.Models;

/// <summary>What a column is used as. Saved models hold these names; from Label on, each is also its flag.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<ColumnUse>))]
internal enum ColumnUse
{
    Number,
    Categories,
    Date,
    Text,
    LeftOut,
    Label,
    Time,
    Event,
    Weights,
    Counts,
    Group,
    Offset,
    Exposure,
    Strata,
    Entry,
}

/// <summary>What a date becomes: the trend is a number of days, and the others are categories.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<DatePart>))]
internal enum DatePart
{
    Trend,
    Month,
    Weekday,
    Hour,
}

/// <summary>What the tool made of one column of the training file.</summary>
internal sealed record ColumnDecision(string Name, ColumnUse Use = ColumnUse.Number)
{
    /// <summary>The number of missing cells.</summary>
    public long Missing { get; init; }

    /// <summary>Why the column is used so, where that is not plain.</summary>
    public string? Note { get; init; }

    /// <summary>Whether "is missing" is a feature too.</summary>
    public bool HasMissingFeature { get; init; }

    public bool IsCovariate { get; init; }

    /// <summary>Whether NA and its like are values.</summary>
    public bool KeepsNa { get; init; }

    /// <summary>The unit that the numbers were written with.</summary>
    public string? Unit { get; init; }

    public DatePart[]? DateParts { get; init; }

    /// <summary>The day on which the trend is 0. Without one, the trend is the time of day, in days.</summary>
    public DateOnly? Origin { get; init; }

    /// <summary>The order of day and month, if the dates' spelling had one.</summary>
    public bool? IsDayFirst { get; init; }

    /// <summary>Whether a time of day alone is not enough.</summary>
    [JsonIgnore]
    public bool NeedsDays =>
        Origin is not null || DateParts?.Any(part => part is DatePart.Month or DatePart.Weekday) == true;

    [JsonIgnore]
    public bool IsFeature => Use < ColumnUse.LeftOut;
}
