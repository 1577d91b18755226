namespace Microsoft.ML.UniLasso.Files;

/// <summary>One pass over the rows of a file as text, with titles, header and blank rows among them.</summary>
internal interface IRecords : IDisposable
{
    /// <summary>The line on which the current record starts, counted from 1.</summary>
    int Line { get; }

    /// <summary>The number of its cells.</summary>
    int Count { get; }

    /// <summary>Whether its first cell is in quotes, as R writes a row name.</summary>
    bool StartsWithQuote => false;

    /// <summary>A cell's content, without padding. It is valid until the next record.</summary>
    ReadOnlySpan<char> this[int column] { get; }

    bool MoveNext();
}
