package chart_test

import (
	"errors"
	"math"
	"testing"

	"github.com/valiant/valiant/chart"
)

func TestBudget(t *testing.T) {
	budget := chart.Budget{Limit: 1024}
	if err := budget.Reserve(1000); err != nil {
		t.Fatal(err)
	}
	for _, bytes := range []int64{25, math.MaxInt64} {
		var limit *chart.LimitError
		if err := budget.Reserve(bytes); !errors.As(err, &limit) || *limit != (chart.LimitError{Resource: chart.Memory, Limit: 1024}) {
			t.Fatalf("reserving %d more: got %v", bytes, err)
		}
	}
	budget.Release(500)
	if err := budget.Reserve(524); err != nil {
		t.Errorf("a refusal or a release left bytes booked: %v", err)
	}
}

func TestDefaultBudget(t *testing.T) {
	var budget chart.Budget
	if err := budget.Reserve(chart.DefaultMemory()); err != nil {
		t.Error(err)
	}
	if budget.Reserve(1) == nil {
		t.Error("the default is not a limit")
	}
}
