namespace TextClassification;

/// <summary>A generated product review.</summary>
internal sealed record Review(string Text, bool Liked)
{
    private static readonly string[] s_praise = ["excellent", "sturdy", "reliable", "quiet", "comfortable", "elegant"];
    private static readonly string[] s_complaints = ["broken", "flimsy", "noisy", "useless", "overpriced", "leaky"];
    private static readonly string[] s_neutral = ["blue", "heavy", "round", "new", "plain", "small", "tall", "grey", "square", "light"];
    private static readonly string[] s_products = ["kettle", "lamp", "chair", "fan", "blender", "tent", "printer", "heater", "bicycle", "radio", "desk", "pump"];
    private static readonly string[] s_openings = ["I found the", "We think the", "After a week the", "My neighbour calls the", "Out of the box the", "So far the"];

    /// <summary>Only twelve words say anything about the label. Model numbers make the vocabulary large, as in real text.</summary>
    public static Review[] Generate(int count, int seed)
    {
        var random = new Random(seed);
        string Any(string[] words) => words[random.Next(words.Length)];
        string Adjective(bool liked) => Any(random.NextDouble() switch
        {
            < 0.5 => liked ? s_praise : s_complaints,
            < 0.6 => liked ? s_complaints : s_praise,
            _ => s_neutral,
        });
        string Sentence(bool liked) => $"{Any(s_openings)} {Any(s_products)} {(char)('A' + random.Next(26))}{random.Next(1000)} {Adjective(liked)}.";

        return [.. Enumerable.Range(0, count).Select(_ => random.Next(2) == 0)
            .Select(liked => new Review(string.Join(' ', Enumerable.Range(0, random.Next(3, 8)).Select(_ => Sentence(liked))), liked))];
    }
}
