// Uses the server at SVIX_SERVER_URL through Svix's Go SDK, and prints what it saw as JSON. walk.py does the same.
package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"time"

	svix "github.com/svix/svix-webhooks/go"
	"github.com/svix/svix-webhooks/go/models"
)

const wait = 30 * time.Second

type request struct {
	body    []byte
	headers http.Header
}

var (
	ctx      = context.Background()
	client   *svix.Svix
	received = make(chan request, 16)
)

func check(err error) {
	if err != nil {
		var refused *svix.Error
		if errors.As(err, &refused) {
			panic(fmt.Sprintf("%v: %s", err, refused.Body()))
		}
		panic(err)
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func pointer[T any](value T) *T { return &value }

func nextRequest() request {
	select {
	case next := <-received:
		return next
	case <-time.After(wait):
		panic("no request arrived")
	}
}

func verifies(secret string, body []byte, headers http.Header) bool {
	return must(svix.NewWebhook(secret)).Verify(body, headers) == nil
}

func refusal[T any](_ T, err error) string {
	var refused *svix.Error
	if !errors.As(err, &refused) {
		return fmt.Sprint(err)
	}
	var invalid struct{ Detail []struct{ Loc []string } }
	if json.Unmarshal(refused.Body(), &invalid) == nil {
		return fmt.Sprint(refused.Status(), " ", invalid.Detail[0].Loc[1])
	}
	var other struct{ Code string }
	check(json.Unmarshal(refused.Body(), &other))
	return fmt.Sprint(refused.Status(), " ", other.Code)
}

func attemptsOf(message *models.MessageOut, count int) []models.MessageAttemptOut {
	for deadline := time.Now().Add(wait); time.Now().Before(deadline); time.Sleep(20 * time.Millisecond) {
		if attempts := must(client.MessageAttempt.ListByMsg(ctx, "acme", message.Id, nil)).Data; len(attempts) >= count {
			return attempts
		}
	}
	panic("too few attempts")
}

func publish(number int, channel string) (*models.MessageOut, error) {
	return client.Message.Create(ctx, "acme", models.MessageIn{
		EventType: "order.paid",
		EventId:   pointer(fmt.Sprint("e", number)),
		Channels:  []string{channel},
		Payload:   map[string]any{"order": number, "note": "é😀"},
	}, nil)
}

func each[T any](items []T, field func(T) any) (values []any) {
	for _, item := range items {
		values = append(values, field(item))
	}
	return values
}

func eventIds(page *models.ListResponseMessageOut) []any {
	return each(page.Data, func(message models.MessageOut) any { return message.EventId })
}

func main() {
	receiver := httptest.NewServer(http.HandlerFunc(func(response http.ResponseWriter, incoming *http.Request) {
		received <- request{must(io.ReadAll(incoming.Body)), incoming.Header}
		fmt.Fprint(response, "thanks")
	}))
	defer receiver.Close()
	options := &svix.SvixOptions{ServerUrl: must(url.Parse(os.Getenv("SVIX_SERVER_URL")))}
	client = must(svix.New(os.Getenv("SVIX_TOKEN"), options))
	seen := map[string]any{}

	schemas := map[string]any{"1": map[string]any{"type": "object"}}
	must(client.EventType.Create(ctx, models.EventTypeIn{Name: "order.paid", Description: "Paid", Schemas: &schemas}, nil))
	eventType := must(client.EventType.Get(ctx, "order.paid"))
	seen["eventType"] = []any{eventType.Description, eventType.Schemas}

	acme := models.ApplicationIn{Name: "Acme", Uid: pointer("acme"), Metadata: &map[string]string{"plan": "pro"}}
	created := must(client.Application.Create(ctx, acme, nil))
	found := must(client.Application.GetOrCreate(ctx, acme, nil))
	seen["application"] = []any{found.Id == created.Id, found.Name, found.Uid, found.Metadata}

	must(client.Endpoint.Create(ctx, "acme", models.EndpointIn{
		Url: receiver.URL + "/hook", Uid: pointer("main"), FilterTypes: []string{"order.paid"}, Channels: []string{"eu"},
	}, nil))
	endpoint := must(client.Endpoint.Patch(ctx, "acme", "main", models.EndpointPatch{Description: pointer("Orders")}))
	seen["endpoint"] = []any{endpoint.Uid, endpoint.Description, endpoint.FilterTypes, endpoint.Channels}
	given := map[string]string{"x-team": "blue", "authorization": "Basic eA=="}
	check(client.Endpoint.UpdateHeaders(ctx, "acme", "main", models.EndpointHeadersIn{Headers: given}))
	headers := must(client.Endpoint.GetHeaders(ctx, "acme", "main"))
	seen["headers"] = []any{headers.Headers, headers.Sensitive}
	secret := must(client.Endpoint.GetSecret(ctx, "acme", "main")).Key

	message := must(publish(1, "eu"))
	got := nextRequest()
	seen["received"] = []any{json.RawMessage(got.body), got.headers.Get("svix-id") == message.Id, got.headers.Get("x-team")}
	seen["verifies"] = []any{verifies(secret, got.body, got.headers), verifies(secret, append(got.body, ' '), got.headers)}
	attempt := must(client.MessageAttempt.Get(ctx, "acme", message.Id, attemptsOf(message, 1)[0].Id, nil))
	seen["attempt"] = []any{attempt.Status, attempt.ResponseStatusCode, attempt.Response, attempt.EndpointId == endpoint.Id}
	destinations := must(client.MessageAttempt.ListAttemptedDestinations(ctx, "acme", "e1", nil)).Data
	seen["destinations"] = each(destinations, func(destination models.MessageEndpointOut) any { return destination.Uid })
	seen["successes"] = must(client.Endpoint.GetStats(ctx, "acme", "main", nil)).Success

	check(client.Endpoint.RotateSecret(ctx, "acme", "main", models.EndpointSecretRotateIn{}, nil))
	rotated := must(client.Endpoint.GetSecret(ctx, "acme", "main")).Key
	must(client.MessageAttempt.Resend(ctx, "acme", message.Id, "main", nil))
	got = nextRequest()
	seen["rotation"] = []any{rotated != secret, verifies(secret, got.body, got.headers), verifies(rotated, got.body, got.headers)}
	seen["triggers"] = each(attemptsOf(message, 2), func(attempt models.MessageAttemptOut) any { return attempt.TriggerType })

	for number := 2; number <= 5; number++ {
		must(publish(number, "us"))
	}
	page := func(iterator *string) *models.ListResponseMessageOut {
		return must(client.Message.List(ctx, "acme", &svix.MessageListOptions{Limit: pointer(uint64(3)), Iterator: iterator}))
	}
	first := page(nil)
	second := page(first.Iterator)
	seen["pages"] = []any{eventIds(first), first.Done, eventIds(second), second.Done, eventIds(page(second.PrevIterator))}
	attempted := must(client.MessageAttempt.ListAttemptedMessages(ctx, "acme", "main", nil)).Data
	seen["attempted"] = each(attempted, func(message models.EndpointMessageOut) any { return message.EventId })

	seen["recovery"] = must(client.Endpoint.Recover(ctx, "acme", "main", models.RecoverIn{Since: time.Now().Add(-time.Hour)}, nil)).Task
	seen["hasPortal"] = must(client.Authentication.AppPortalAccess(ctx, "acme", models.AppPortalAccessIn{}, nil)).Url != ""
	seen["refusals"] = []any{
		refusal(must(svix.New("wrong", options)).Application.List(ctx, nil)),
		refusal(publish(1, "eu")),
		refusal(client.Endpoint.Create(ctx, "acme", models.EndpointIn{Url: "nowhere"}, nil)),
	}
	check(client.Application.Delete(ctx, "acme"))
	seen["deleted"] = refusal(client.Application.Get(ctx, "acme"))
	check(json.NewEncoder(os.Stdout).Encode(seen))
}
