namespace Microsoft.ML.UniLasso.Cli.Tests;

/// <summary>A small table that tests change and write out. The header is line 1.</summary>
internal sealed record Sheet(string[][] Lines)
{
    /// <summary>Forty houses whose price follows their area, their age and their town. The age in line 5 is missing.</summary>
    public static Sheet Houses { get; } = MakeHouses();

    public string Text(string delimiter = ",", string newLine = "\n") => string.Concat(Lines.Select(line => string.Join(delimiter, line) + newLine));

    /// <summary>Changes every cell, the header's too.</summary>
    public Sheet Map(Func<string, string> change) => new([.. Lines.Select(line => line.Select(change).ToArray())]);

    /// <summary>Sets a column below the header from the line number and the old value. A new name adds a column.</summary>
    public Sheet Set(string name, Func<int, string, string> value)
    {
        int column = Array.IndexOf(Lines[0], name);
        return column < 0
            ? new([.. Lines.Select((line, i) => (string[])[.. line, i == 0 ? name : value(i + 1, "")])])
            : new([.. Lines.Select((line, i) => line.Select((cell, j) => i > 0 && j == column ? value(i + 1, cell) : cell).ToArray())]);
    }

    public Sheet Set(string name, int line, string value) => Set(name, (each, old) => each == line ? value : old);

    public Sheet Select(params string[] names) => new([.. Lines.Select(line => names.Select(name => line[Array.IndexOf(Lines[0], name)]).ToArray())]);

    public Sheet WithoutLines(params int[] lines) => new([.. Lines.Where((_, i) => !lines.Contains(i + 1))]);

    /// <summary>Puts a class in place of the price: the first word for cheap houses, the last for dear ones.</summary>
    public Sheet Graded(params string[] words)
    {
        int[] prices = [.. Lines.Skip(1).Select(line => int.Parse(line[^1], null)).Order()];
        return Set("price", (_, price) => words[Array.IndexOf(prices, int.Parse(price, null)) * words.Length / prices.Length]);
    }

    private static Sheet MakeHouses()
    {
        var random = new Random(7);
        string[] towns = ["Bern", "Zürich", "Chur"];
        var lines = new List<string[]> { new[] { "area", "age", "town", "noise", "price" } };
        for (int i = 0; i < 40; i++)
        {
            int area = random.Next(40, 140), age = random.Next(60), town = i % 3;
            int price = 2000 + (20 * area) - (15 * age) + (town == 1 ? 900 : 0) + random.Next(200);
            lines.Add([$"{area}.5", i == 3 ? "" : $"{age}", towns[town], $"0.{random.Next(10, 99)}", $"{price}"]);
        }

        return new Sheet([.. lines]);
    }
}
