using System.Globalization;
using System.Text.RegularExpressions;

namespace Microsoft.ML.UniLasso.Cli.Reading;

/// <summary>A date as it is written, read with the day first and with the month first. One may be impossible.</summary>
internal sealed record WrittenDate(DateTimeOffset? DayFirst, DateTimeOffset? MonthFirst)
{
    /// <summary>False for a time of day alone.</summary>
    public bool HasDay { get; init; } = true;

    /// <summary>Whether it is like 01.02.2024, which is the custom only where the day comes first.</summary>
    public bool IsDotted { get; init; }

    public bool HasShortYear { get; init; }

    public DateTimeOffset? Read(bool isDayFirst) => isDayFirst ? DayFirst : MonthFirst;
}

/// <summary>Reads dates and times in their usual spellings, whatever the machine's culture.</summary>
internal static partial class Dates
{
    /// <summary>The first of the hundred years that a year of two digits can mean.</summary>
    public const int FirstShortYear = 1950;

    // Beyond these, digits in the shape of a date are a code, or stand for "never".
    private const int FirstYear = 1800;
    private const int LastYear = 2199;

    // y, m and d are the year, month and day; a and b are the day and the month in either order.
    private const string Day = """
        ((mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+)?
        ( (?<y>\d{4}) [-/.] (?<m>\d\d?) [-/.] (?<d>\d\d?)
        | (?<y>\d{4}) (?<m>\d\d) (?<d>\d\d)
        | (?<y>\d{4}) [-/] (?<m>\d\d)
        | (?<m>\d\d?) [-/] (?<y>\d{4})
        | (?<a>\d\d?) [-/] (?<b>\d\d?) [-/] (?<y>\d{4}|\d\d)
        | (?<a>\d\d?) (?<dot>\.)\s? (?<b>\d\d?) \.\s? (?<y>\d{4})
        | (?<a>\d\d) (?<dot>\.) (?<b>\d\d) \. (?<y>\d\d)
        | (?<d>\d\d?) (st|nd|rd|th|\.)? [-/\s]? (?<name>[a-z]{3,9}) \.? [-/,\s]* (?<y>\d{4}|\d\d)
        | (?<name>[a-z]{3,9}) \.? [-\s] (?<d>\d\d?) (st|nd|rd|th)? [-,\s]+ (?<y>\d{4}|\d\d)
        | (?<name>[a-z]{3,9}) (\.? [-,\s]+ (?<y>\d{4}) | - (?<y>\d\d))
        | (?<y>\d{4}) [-\s] (?<name>[a-z]{3,9}) ([-\s] (?<d>\d\d?))?
        | (?<y>\d{4}) [-\s]? Q(?<quarter>[1-4]) | Q(?<quarter>[1-4]) [-\s] (?<y>\d{4}) )
        """;

    private const string Time = """
        ( (?<hour>\d\d?) : (?<minute>\d\d) (: (?<second>\d\d) ([.,]\d+)?)?
        | (?<=T) (?<hour>\d\d) (?<minute>\d\d) (?<second>\d\d)? )
        \s? ((?<half>[ap]) \.?m\.?)? \s? (Z|UTC|GMT|[A-Z]{1,3}T)? \s?
        ((?<sign>[-+]) (?<offsetHours>\d\d) :? (?<offsetMinutes>\d\d)?)?
        """;

    private const RegexOptions Options = RegexOptions.ExplicitCapture | RegexOptions.IgnorePatternWhitespace
        | RegexOptions.IgnoreCase | RegexOptions.CultureInvariant;

    /// <summary>Null if the text is not a date, or is one that does not exist.</summary>
    public static WrittenDate? Parse(ReadOnlySpan<char> text)
    {
        if (text.Length is < 4 or > 60 || !text.ContainsAnyInRange('0', '9'))
            return null;
        Match match = DayAndTime().Match(text.ToString());
        if (!match.Success || ReadTime(match) is not var (time, offset))
            return null;
        if (Number(match, "y") is not { } year)
        {
            var onAnyDay = new DateTimeOffset(DateTime.UnixEpoch + time, offset);
            return new WrittenDate(onAnyDay, onAnyDay) { HasDay = false };
        }

        bool isShort = match.Groups["y"].Length == 2;
        if (isShort)
            year = FirstShortYear + ((year + 100 - (FirstShortYear % 100)) % 100);
        DateTimeOffset? On(int? month, int day) =>
            year is >= FirstYear and <= LastYear && month is >= 1 and <= 12
            && day >= 1 && day <= DateTime.DaysInMonth(year, month.Value)
                ? new DateTimeOffset(new DateTime(year, month.Value, day) + time, offset)
                : null;

        var (a, b) = (Number(match, "a"), Number(match, "b"));
        DateTimeOffset? dayFirst = a is null ? On(ReadMonth(match), Number(match, "d") ?? 1) : On(b, a.Value);
        DateTimeOffset? monthFirst = b is null ? dayFirst : On(a, b.Value);
        return (dayFirst ?? monthFirst) is null
            ? null
            : new WrittenDate(dayFirst, monthFirst) { IsDotted = match.Groups["dot"].Success, HasShortYear = isShort };
    }

    private static int? Number(Match match, string group) => !match.Groups[group].Success ? null
        : int.TryParse(match.Groups[group].ValueSpan, CultureInfo.InvariantCulture, out int number) ? number
        : -1;

    private static int? ReadMonth(Match match)
    {
        string name = match.Groups["name"].Value;
        return name.Length == 0
            ? Number(match, "m") ?? (3 * Number(match, "quarter")) - 2
            : 1 + Array.FindIndex(
                DateTimeFormatInfo.InvariantInfo.MonthNames,
                month => month.StartsWith(name, StringComparison.OrdinalIgnoreCase));
    }

    private static (TimeSpan Time, TimeSpan Offset)? ReadTime(Match match)
    {
        int Of(string group) => Number(match, group) ?? 0;
        int hour = match.Groups["half"].Value.ToUpperInvariant() switch
        {
            "A" => Of("hour") % 12,
            "P" => (Of("hour") % 12) + 12,
            _ => Of("hour"),
        };
        var time = new TimeSpan(hour, Of("minute"), Of("second"));
        var offset = new TimeSpan(Of("offsetHours"), Of("offsetMinutes"), 0);
        if (time.TotalHours is < 0 or > 24 || Of("minute") > 59 || offset.TotalHours > 14)
            return null;
        return (time, match.Groups["sign"].Value == "-" ? -offset : offset);
    }

    [GeneratedRegex($@"^( {Day} ((T|,?\s+) {Time})? | {Time} )$", Options)]
    private static partial Regex DayAndTime();
}
