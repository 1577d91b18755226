// Serves a model.zip that prices cars. The model is made of ML.NET's own parts, so this project does not reference uniLasso.
using System.Text.Json.Serialization;
using Microsoft.Extensions.ML;
using Serving;

var builder = WebApplication.CreateBuilder(args);
string modelPath = Path.GetFullPath(builder.Configuration["model"] ?? "model.zip");
if (!File.Exists(modelPath))
{
    Console.Error.WriteLine($"There is no model at {modelPath}. Run the CarPrices sample to make one, and name it with --model.");
    return 1;
}

// A PredictionEngine is not thread-safe; the pool lends one to each request.
builder.Services.AddPredictionEnginePool<Car, Prediction>().FromFile(modelPath);
builder.Services.AddProblemDetails();
builder.Services.ConfigureHttpJsonOptions(json =>
{
    // With Car's required properties, these refuse a missing, null or quoted value rather than price it as 0.
    json.SerializerOptions.RespectNullableAnnotations = true;
    json.SerializerOptions.NumberHandling = JsonNumberHandling.Strict;
});
builder.Logging.AddFilter("Microsoft.AspNetCore", LogLevel.Warning);

var app = builder.Build();
app.UseStatusCodePages();
app.MapPost("/predict", (Car car, PredictionEnginePool<Car, Prediction> pool) => pool.Predict(car) is { } prediction && float.IsFinite(prediction.Score)
    ? Results.Ok(prediction)
    : Results.Problem("A value is too large to score.", statusCode: StatusCodes.Status400BadRequest));
app.Run();
return 0;

internal sealed class Prediction
{
    public float Score { get; set; }
}
