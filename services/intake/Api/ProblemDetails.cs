using Hhc.Formats;

namespace Hhc.Services.Intake.Api;

/// <summary>Turns whatever stops a request into problem details.</summary>
internal static partial class ProblemDetails
{
    public static void UseProblemDetails(this WebApplication app) => app.Use(async (context, next) =>
    {
        try
        {
            await next(context);
            if (context.Response is { HasStarted: false, StatusCode: 404 or 405 }
                && context.Request.Path.StartsWithSegments("/v1"))
            {
                string message = $"No route takes {context.Request.Method} here. /openapi/v1.json lists them all.";
                ErrorType type = context.Response.StatusCode == 404 ? ErrorType.NoRoute : ErrorType.WrongMethod;
                await new Refusal(type, "", message).WriteAsync(context);
            }
        }
        catch (Exception) when (context.RequestAborted.IsCancellationRequested)
        {
            // Nobody is left to tell.
        }
        catch (Exception error) when (!context.Response.HasStarted)
        {
            await RefusalFor(error, app.Logger).WriteAsync(context);
        }
    });

    private static Refusal RefusalFor(Exception error, ILogger log)
    {
        switch (error)
        {
            case Refusal refusal:
                return refusal;
            case InvalidInputException input:
                return new Refusal(
                    400, [.. input.Faults.Select(at => new FieldError(at.Path, at.Message, at.Line, at.Column))]);
            case BadHttpRequestException bad:
                return new Refusal(bad.StatusCode, "body", bad.Message);
            case BusException:
                return Refusal.Later(error.Message);
            case StoreException:
                Meters.Refused.Add(1, Meters.Label("cause", "store"));
                LogOutage(log, error.Message);
                return Refusal.Later("The store is full, failing or out of reach.");
            case NewerFormatException:
                LogOutage(log, error.Message);
                return new Refusal(
                    ErrorType.NewerData, "", "The data was written by a later release of Hhc, and is left untouched.");
            default:
                LogDefect(log, error);
                return new Refusal(500, "", "This is a defect in Hhc. The service's log has the details.");
        }
    }

    [LoggerMessage(LogLevel.Warning, "A request was refused: {Cause}")]
    private static partial void LogOutage(ILogger log, string cause);

    [LoggerMessage(LogLevel.Error, "A request failed.")]
    private static partial void LogDefect(ILogger log, Exception error);
}
