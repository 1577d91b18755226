using System.Numerics;
using Microsoft.ML.UniLasso.Files;

namespace Microsoft.ML.UniLasso.Cli.Reading;

/// <summary>What one pass found in the dates of a column.</summary>
internal sealed class DateProfile
{
    private readonly Period _dayFirst = new();
    private readonly Period _monthFirst = new();

    public long Count { get; private set; }

    /// <summary>False if all are times of day.</summary>
    public bool HasDays { get; private set; }

    /// <summary>The first time of day without a date.</summary>
    public Cell? FirstWithoutDay { get; private set; }

    public bool HasShortYears { get; private set; }

    public bool IsDotted { get; private set; }

    /// <summary>The first date like 25/03/2024.</summary>
    public Cell? OnlyDayFirst { get; private set; }

    /// <summary>The first date like 03/25/2024.</summary>
    public Cell? OnlyMonthFirst { get; private set; }

    /// <summary>The first date like 01/02/2024.</summary>
    public Cell? Doubtful { get; private set; }

    /// <summary>The order that a date of the column shows.</summary>
    public bool? IsDayFirst => OnlyDayFirst is not null ? true : OnlyMonthFirst is not null ? false : null;

    public Period Read(bool isDayFirst) => isDayFirst ? _dayFirst : _monthFirst;

    public void Add(WrittenDate date, Cell cell)
    {
        Count++;
        HasDays |= date.HasDay;
        FirstWithoutDay ??= date.HasDay ? null : cell;
        HasShortYears |= date.HasShortYear;
        IsDotted |= date.IsDotted;
        _dayFirst.Add(date.DayFirst);
        _monthFirst.Add(date.MonthFirst);
        if (date.MonthFirst is null)
            OnlyDayFirst ??= cell;
        else if (date.DayFirst is null)
            OnlyMonthFirst ??= cell;
        else if (date.DayFirst != date.MonthFirst)
            Doubtful ??= cell;
    }

    /// <summary>The time that some dates span, and how many different values their parts have.</summary>
    internal sealed class Period
    {
        // A bit for each value that has occurred.
        private uint _months;
        private uint _days;
        private uint _weekdays;
        private uint _hours;

        public DateTime First { get; private set; } = DateTime.MaxValue;

        public DateTime Last { get; private set; } = DateTime.MinValue;

        public int Months => BitOperations.PopCount(_months);

        public int DaysOfMonth => BitOperations.PopCount(_days);

        public int Weekdays => BitOperations.PopCount(_weekdays);

        public int Hours => BitOperations.PopCount(_hours);

        public void Add(DateTimeOffset? date)
        {
            if (date?.DateTime is not { } time)
                return;
            First = time < First ? time : First;
            Last = time > Last ? time : Last;
            _months |= 1u << time.Month;
            _days |= 1u << time.Day;
            _weekdays |= 1u << (int)time.DayOfWeek;
            _hours |= 1u << time.Hour;
        }
    }
}
