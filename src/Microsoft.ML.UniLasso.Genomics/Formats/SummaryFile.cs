namespace Microsoft.ML.UniLasso.Genomics.Formats;

/// <summary>Reads the additive effects in plink2's --glm output, or in the GWAS Catalog's format.</summary>
internal sealed class SummaryFile : IDisposable
{
    private readonly TextTable _table;
    private readonly string[] _header;
    private readonly int[] _ids;
    private readonly int _allele, _otherAllele, _reference, _alternate, _test, _beta, _ratio;

    public SummaryFile(string path)
    {
        _table = new TextTable(path);
        try
        {
            _header = _table.MoveNext() ? [.. _table.ToArray().Select(name => name.TrimStart('#'))] : [];
            _ids = [.. new[] { Find("ID"), Find("rsid"), Find("variant_id"), Find("SNP") }.Where(at => at >= 0)];
            (_allele, _otherAllele) = (Find("effect_allele", "A1"), Find("other_allele", "OMITTED", "AX", "A2"));
            (_reference, _alternate, _test) = (Find("REF"), Find("ALT", "ALT1"), Find("TEST"));
            (_beta, _ratio) = (Find("beta"), Find("odds_ratio", "OR", "hazard_ratio"));
            Require(_ids.Length > 0, "variant's id (ID, rsid or variant_id)");
            Require(_allele >= 0, "effect allele (A1 or effect_allele)");
            Require(_beta >= 0 || _ratio >= 0, "effect (BETA, OR, beta, odds_ratio or hazard_ratio)");
        }
        catch
        {
            _table.Dispose();
            throw;
        }
    }

    /// <summary>The current line's ids, of which any may be the one in the .bim file.</summary>
    public IEnumerable<string> Ids => _ids.Where(field => !TextTable.IsMissing(_table[field]))
        .Select(field => _table[field].ToString());

    public ReadOnlySpan<char> Allele => _table[_allele];

    /// <summary>Empty if the file does not say. The effect allele of --glm may be either REF or ALT.</summary>
    public ReadOnlySpan<char> OtherAllele => _otherAllele >= 0 ? _table[_otherAllele]
        : _reference < 0 || _alternate < 0 ? ""
        : _table[_table[_reference].Equals(Allele, StringComparison.OrdinalIgnoreCase) ? _alternate : _reference];

    /// <summary>Skips the lines on which --glm reports its covariates and other tests.</summary>
    public bool MoveNext()
    {
        while (_table.MoveNext())
        {
            if (_test < 0 || _table[_test] is "ADD")
                return true;
        }

        return false;
    }

    /// <summary>The slope for one copy of <see cref="Allele"/>, which is a ratio's logarithm; NaN for none.</summary>
    public double ReadEffect()
    {
        // The Catalog's older files have both columns, and fill one.
        double beta = Number(_beta), ratio = double.IsNaN(beta) ? Number(_ratio) : double.NaN;
        if (ratio < 0)
            throw _table.Error($"has a negative '{_header[_ratio]}'. If that is its logarithm, call the column beta.");
        double effect = double.IsNaN(beta) ? Math.Log(ratio) : beta;
        return double.IsFinite(effect) ? effect : double.NaN;
    }

    public void Dispose() => _table.Dispose();

    private int Find(params string[] names) => names
        .Select(name => Array.FindIndex(_header, found => found.Equals(name, StringComparison.OrdinalIgnoreCase)))
        .FirstOrDefault(field => field >= 0, -1);

    private void Require(bool isThere, string column)
    {
        if (!isThere)
        {
            throw new InvalidDataException($"The first line of '{_table.Path}' names no column for the {column}. "
                + "Give the output of plink2 --glm, or a file with the GWAS Catalog's standard columns.");
        }
    }

    private double Number(int field)
    {
        if (field < 0 || TextTable.IsMissing(_table[field]) || _table[field] is "inf" or "-inf" or "Inf" or "-Inf")
            return double.NaN;
        return TextTable.TryParse(_table[field], out double value) ? value : throw _table.Error(
            $"has '{_table[field]}' in column '{_header[field]}'. Write a number with a decimal point, or NA.");
    }
}
