// Usage: StockScorer data.idv model.zip...
// Beside each model, writes its output on the data (.idv) and the model saved again (.again.zip).
using Microsoft.ML;

var ml = new MLContext();
IDataView data = ml.Data.LoadFromBinary(args[0]);
foreach (string path in args[1..])
{
    ITransformer model = ml.Model.Load(path, out DataViewSchema schema);
    using FileStream scores = File.Create(Path.ChangeExtension(path, ".idv"));
    ml.Data.SaveAsBinary(model.Transform(data), scores);
    ml.Model.Save(model, schema, Path.ChangeExtension(path, ".again.zip"));
}
