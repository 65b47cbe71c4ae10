using System.Text.Json;
using System.Text.Json.Serialization;
using Hhc.Services.Intake.Webhooks;
using Microsoft.AspNetCore.Mvc.ApiExplorer;
using Microsoft.AspNetCore.Mvc.ModelBinding;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.OpenApi;

namespace Hhc.Services.Intake.Api;

/// <summary>Stands in the description for a problem with a live district's own keys.</summary>
internal sealed class DistrictBody;

/// <summary>Stands in the description for a plan with a published plan's own keys.</summary>
internal sealed class PlanBody;

/// <summary>The same for the plan of a date.</summary>
internal sealed class DateBody;

/// <summary>The OpenAPI document, made from the routes and the records that they take and give.</summary>
internal static class ApiDescription
{
    private const string KeyScheme = "key";

    private static readonly Dictionary<string, (JsonSchemaType Type, string Text)> Parameters = new()
    {
        ["d"] = (JsonSchemaType.String, "The district's id."),
        ["revision"] = (JsonSchemaType.Integer, "Wait for a plan that covers this revision."),
        ["wait"] = (JsonSchemaType.Number, "The most seconds to wait; 10 where only revision is given."),
        ["erasure"] = (JsonSchemaType.Integer, "The revision that the request to erase was answered with."),
        ["before"] = (JsonSchemaType.Integer, "Give the entries before this revision."),
        ["by"] = (JsonSchemaType.String, "Give only the entries of the key or person with this name."),
        ["limit"] = (JsonSchemaType.Integer, "The most entries to give."),
        ["version"] = (JsonSchemaType.Integer, "The plan's version."),
        ["operator"] = (JsonSchemaType.String, "The operator chosen, without a pin; in a list, the only one to give."),
        ["week"] = (JsonSchemaType.String, "A date in the week that calendars and appointments begin with."),
        ["from"] = (JsonSchemaType.String, "The first date, such as 2026-03-02."),
        ["to"] = (JsonSchemaType.String, "The last date."),
        ["after"] = (JsonSchemaType.String, "The \"next\" of the page before."),
        ["patient"] = (JsonSchemaType.String, "Give only this patient's."),
        ["status"] = (JsonSchemaType.String, "Give only the visits with one of these, such as uncovered,overdue."),
        ["details"] = (JsonSchemaType.Boolean, "Add each patient's name, address, phone, notes and location."),
        ["options"] = (JsonSchemaType.Boolean, "Add the best ways to make the first uncovered visits."),
        ["since"] = (JsonSchemaType.Integer, "Give the changes after the one with this number."),
        ["odd"] = (JsonSchemaType.Boolean, "Give only the tours that are set aside, or only the others."),
        ["date"] = (JsonSchemaType.String, "A date such as 2026-03-02, or today; local to the district."),
        ["center"] = (JsonSchemaType.String, "A new district's center, as LAT,LON."),
        ["dates"] = (JsonSchemaType.String, "dmy or mdy, where the dates do not show their order."),
        ["absent"] = (JsonSchemaType.String, "keep, or remove those whom their table does not list."),
        ["confirm"] = (JsonSchemaType.String, "From a preview: apply only if the changes are still those."),
        ["days"] = (JsonSchemaType.String, "The days chosen from a recommendation, such as Mon,Thu."),
    };

    public static void AddApiDescription(this IServiceCollection services)
    {
        services.ConfigureHttpJsonOptions(json =>
        {
            json.SerializerOptions.NumberHandling = JsonNumberHandling.Strict;
            json.SerializerOptions.Converters.Add(new JsonStringEnumConverter<Weekday>());
            json.SerializerOptions.Converters.Add(new JsonStringEnumConverter(JsonNamingPolicy.CamelCase));
        });
        services.AddSingleton<IApiDescriptionProvider, Bodies>();
        services.AddOpenApi(options =>
        {
            options.ShouldInclude = route => route.RelativePath?.StartsWith("v1/", StringComparison.Ordinal) == true;
            options.CreateSchemaReferenceId = FileSchemas.NameOf;
            options.AddSchemaTransformer(FileSchemas.CorrectAsync);
            options.AddOperationTransformer(DescribeAsync);
            options.AddDocumentTransformer(DescribeAsync);
        });
    }

    /// <summary>Describes the body. Unlike <c>Accepts</c>, it lets a request of any stated type through.</summary>
    public static RouteHandlerBuilder Takes<T>(this RouteHandlerBuilder route) =>
        route.WithMetadata(new Body(typeof(T)));

    public static RouteHandlerBuilder Gives<T>(
        this RouteHandlerBuilder route, string summary, string type = "application/json", int status = 200) =>
        route.WithSummary(summary).WithTags("Districts").Produces<T>(status, type);

    public static RouteHandlerBuilder Changes(this RouteHandlerBuilder route, string summary) =>
        route.Gives<Accepted>(summary, status: 202);

    private static async Task DescribeAsync(
        OpenApiDocument document, OpenApiDocumentTransformerContext context, CancellationToken cancel)
    {
        document.Info = new OpenApiInfo
        {
            Title = "Hhc",
            Version = "1",
            Description = "Plans home health care, and replans it as patients and staff change. "
                + "Durations are minutes. A clock time is \"08:30\" or minutes after midnight.",
        };
        document.AddComponent(
            KeyScheme, new OpenApiSecurityScheme { Type = SecuritySchemeType.Http, Scheme = "bearer" });
        document.Security =
            [new OpenApiSecurityRequirement { [new OpenApiSecuritySchemeReference(KeyScheme, document)] = [] }];
        document.Webhooks = new Dictionary<string, IOpenApiPathItem>();
        foreach ((string name, Type body) in WebhookEvents.All)
        {
            var content = new OpenApiMediaType { Schema = await context.GetOrCreateSchemaAsync(body, null, cancel) };
            var post = new OpenApiOperation
            {
                Summary = "Is signed as Standard Webhooks describes, and sent until it is answered with 2xx",
                RequestBody = new OpenApiRequestBody
                {
                    Required = true,
                    Content = new Dictionary<string, OpenApiMediaType> { ["application/json"] = content },
                },
                Responses = new OpenApiResponses { ["2XX"] = new OpenApiResponse { Description = "It is taken." } },
                Security = [],
            };
            document.Webhooks[name] = new OpenApiPathItem { Operations = new() { [HttpMethod.Post] = post } };
        }
    }

    private static Task DescribeAsync(
        OpenApiOperation operation, OpenApiOperationTransformerContext context, CancellationToken cancel)
    {
        foreach (OpenApiParameter parameter in operation.Parameters?.OfType<OpenApiParameter>() ?? [])
        {
            if (Parameters.TryGetValue(parameter.Name!, out (JsonSchemaType Type, string Text) known))
            {
                (parameter.Schema, parameter.Description) = (new OpenApiSchema { Type = known.Type }, known.Text);
            }
        }

        operation.Responses!["default"].Description =
            "Problem details: type tells the cause, and errors the fields. Nothing has changed.";
        if (context.Description.ActionDescriptor.EndpointMetadata.OfType<Conditional>().FirstOrDefault() is { } target)
        {
            DescribeTags(operation, target.Name, isRead: context.Description.HttpMethod == HttpMethods.Get);
        }

        return Task.CompletedTask;
    }

    private static void DescribeTags(OpenApiOperation operation, string target, bool isRead)
    {
        var text = new OpenApiSchema { Type = JsonSchemaType.String };
        void Takes(string name, string description) => (operation.Parameters ??= []).Add(new OpenApiParameter
        {
            Name = name,
            In = ParameterLocation.Header,
            Schema = text,
            Description = description,
        });

        OpenApiResponses responses = operation.Responses!;
        if (isRead)
        {
            Takes("If-None-Match", "An ETag that you hold: the answer is 304 while it is current.");
            responses["304"] = new OpenApiResponse { Description = $"The {target} has not changed." };
            ((OpenApiResponse)responses["200"]).Headers = new Dictionary<string, IOpenApiHeader>
            {
                ["ETag"] = new OpenApiHeader { Schema = text, Description = "Send it as If-Match with a write." },
            };
        }
        else
        {
            Takes("If-Match", $"Write only if the {target} still has this ETag; with *, only if it exists.");
            Takes("If-None-Match", $"With *, write only if there is no such {target}.");
            responses["412"] = new OpenApiResponse
            {
                Description = $"The {target} is not as the request expects. Nothing has changed.",
                Content = responses["default"].Content,
            };
        }
    }

    private sealed record Body(Type Type);

    /// <summary>
    /// Adds what routes read and write by hand: their body, and their errors. Added this early, they refer to named
    /// schemas, so that a generated client has one type for what it reads and what it sends back.
    /// </summary>
    private sealed class Bodies : IApiDescriptionProvider
    {
        public int Order => 0;

        public void OnProvidersExecuting(ApiDescriptionProviderContext context)
        {
        }

        public void OnProvidersExecuted(ApiDescriptionProviderContext context)
        {
            foreach (Microsoft.AspNetCore.Mvc.ApiExplorer.ApiDescription route in context.Results)
            {
                if (route.ActionDescriptor.EndpointMetadata.OfType<Body>().FirstOrDefault() is { } body)
                {
                    route.SupportedRequestFormats.Add(new ApiRequestFormat { MediaType = "application/json" });
                    route.ParameterDescriptions.Add(
                        new() { Name = "body", Source = BindingSource.Body, Type = body.Type, IsRequired = true });
                }

                route.SupportedResponseTypes.Add(new ApiResponseType
                {
                    IsDefaultResponse = true,
                    Type = typeof(ProblemReport),
                    ApiResponseFormats = [new ApiResponseFormat { MediaType = "application/problem+json" }],
                });
            }
        }
    }
}
