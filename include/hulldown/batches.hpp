/// @file
/// Descriptors that point into an array of your own structs, with strides from member pointers:
/// `desc.objects = hulldown::Objects(trees).bounds(&Tree::box).ids(&Tree::id)`.
///
/// Nothing is copied, so the array must last until the C call that reads the descriptor returns. A
/// member may be of your own type, such as a matrix class, if it has the size and layout asked for.
/// Leave the member out where the items themselves are meant.
#ifndef HULLDOWN_BATCHES_HPP
#define HULLDOWN_BATCHES_HPP

#include "mover.h"
#include "queries.h"

#include <iterator>
#include <type_traits>

namespace hulldown {

/// @cond
namespace detail {

template <typename Array>
using ItemOf =
    std::remove_cv_t<std::remove_pointer_t<decltype(std::data(std::declval<Array &>()))>>;

// The library refuses this many, where a count that wrapped round would pass.
inline uint32_t count_of(size_t count) {
    return count < UINT32_MAX ? static_cast<uint32_t>(count) : UINT32_MAX;
}

struct Whole {};

template <typename Item> const Item &member_of(const Item &item, Whole /*all of it*/) {
    return item;
}

template <typename Item, typename Member, typename Class>
const Member &member_of(const Item &item, Member Class::*member) {
    return item.*member;
}

template <typename T, typename Member> constexpr bool may_hold() {
    using Element = std::remove_all_extents_t<Member>;
    if constexpr (std::is_enum_v<Element>) return std::is_integral_v<T> && !std::is_same_v<T, bool>;
    if constexpr (std::is_arithmetic_v<Element>)
        return std::is_same_v<T, Element> ||
               (std::is_integral_v<T> && std::is_integral_v<Element>) ||
               (std::is_class_v<T> && std::is_same_v<Element, double>);
    return std::is_standard_layout_v<Element> && alignof(Element) >= alignof(T);
}

// Where the first item's member lies, as `Count` of T.
template <typename T, size_t Count = 1, typename Item, typename Pointer>
const T *field(const Item *items, size_t item_count, Pointer member) {
    using Member = std::remove_cv_t<std::remove_reference_t<decltype(member_of(*items, member))>>;
    static_assert(sizeof(Member) == sizeof(T) * Count, "this member has the wrong size");
    static_assert(may_hold<T, Member>(), "this member has the wrong type");
    return item_count ? reinterpret_cast<const T *>(&member_of(*items, member)) : nullptr;
}

constexpr size_t floats_in(hd_matrix_layout layout) {
    return layout == HD_MATRIX_ROWS_4X4 || layout == HD_MATRIX_COLUMNS_4X4 ? 16 : 12;
}

} // namespace detail
/// @endcond

/// What Objects and Moves share: the items, and where each of them is.
template <typename Self, typename Desc, typename Item> class Batch {
  public:
    /// Takes `count` items.
    Batch(const Item *items, size_t count) : _items(items) {
        _desc.count = detail::count_of(count);
    }
    /// Takes a vector, an array or a span.
    template <typename Array>
    explicit Batch(const Array &items) : Batch(std::data(items), std::size(items)) {
    }

    /// The C descriptor.
    operator Desc() const {
        return _desc;
    }

    /// An hd_box.
    template <typename Member = detail::Whole> Self &bounds(Member member = {}) {
        return point(_desc.bounds, _desc.bounds_stride, member);
    }
    /// Six floats: the least corner, then the greatest.
    template <typename Member = detail::Whole> Self &float_bounds(Member member = {}) {
        return point<6>(_desc.float_bounds, _desc.bounds_stride, member);
    }
    /// An hd_transform.
    template <typename Member = detail::Whole> Self &transforms(Member member = {}) {
        return point(_desc.transforms, _desc.transforms_stride, member);
    }
    /// A matrix of floats.
    template <hd_matrix_layout Layout, typename Member = detail::Whole>
    Self &float_transforms(Member member = {}) {
        _desc.matrix_layout = Layout;
        return point<detail::floats_in(Layout)>(_desc.float_transforms, _desc.transforms_stride,
                                                member);
    }
    /// The world position that they all count from.
    Self &origin(double x, double y, double z) {
        _desc.origin[0] = x;
        _desc.origin[1] = y;
        _desc.origin[2] = z;
        return static_cast<Self &>(*this);
    }

  protected:
    /// @cond
    template <size_t Count = 1, typename T, typename Member>
    Self &point(const T *&array, size_t &stride, Member member) {
        array = detail::field<T, Count>(_items, _desc.count, member);
        stride = sizeof(Item);
        return static_cast<Self &>(*this);
    }

    const Item *_items;
    Desc _desc{};
    /// @endcond
};

/// Makes an hd_objects. Each call sets the field of its name.
template <typename Item> class Objects : public Batch<Objects<Item>, hd_objects, Item> {
  public:
    using Batch<Objects, hd_objects, Item>::Batch;

    /// An hd_sphere.
    template <typename Member = detail::Whole> Objects &spheres(Member member = {}) {
        return this->point(this->_desc.spheres, this->_desc.spheres_stride, member);
    }
    /// Four floats: the centre, then the radius.
    template <typename Member = detail::Whole> Objects &float_spheres(Member member = {}) {
        return this->template point<4>(this->_desc.float_spheres, this->_desc.spheres_stride,
                                       member);
    }
    /// An hd_cylinder.
    template <typename Member> Objects &trunks(Member member) {
        return this->point(this->_desc.trunks, this->_desc.trunks_stride, member);
    }
    /// Five floats: the base, radius and height.
    template <typename Member> Objects &float_trunks(Member member) {
        return this->template point<5>(this->_desc.float_trunks, this->_desc.trunks_stride, member);
    }
    /// 32 bits.
    template <typename Member> Objects &models(Member member) {
        return this->point(this->_desc.models, this->_desc.models_stride, member);
    }
    /// 32 bits.
    template <typename Member> Objects &ids(Member member) {
        return this->point(this->_desc.ids, this->_desc.ids_stride, member);
    }
    /// 16 bits.
    template <typename Member> Objects &kinds(Member member) {
        return this->point(this->_desc.kinds, this->_desc.kinds_stride, member);
    }
    /// A bool.
    template <typename Member> Objects &occludes(Member member) {
        return this->point(this->_desc.occludes, this->_desc.occludes_stride, member);
    }
    /// An hd_sphere.
    template <typename Member> Objects &shown_within(Member member) {
        return this->point(this->_desc.shown_within, this->_desc.shown_within_stride, member);
    }
    /// An hd_sphere.
    template <typename Member> Objects &shown_beyond(Member member) {
        return this->point(this->_desc.shown_beyond, this->_desc.shown_beyond_stride, member);
    }
};

/// Makes an hd_mover_batch.
template <typename Item> class Moves : public Batch<Moves<Item>, hd_mover_batch, Item> {
  public:
    using Batch<Moves, hd_mover_batch, Item>::Batch;

    /// An hd_mover.
    template <typename Member> Moves &movers(Member member) {
        return this->point(this->_desc.movers, this->_desc.movers_stride, member);
    }
};

/// Makes an hd_queries.
template <typename Item> class Queries {
  public:
    /// Takes `count` items.
    Queries(const Item *items, size_t count) : _items(items), _count(count) {
    }
    /// Takes a vector, an array or a span.
    template <typename Array>
    explicit Queries(const Array &items) : Queries(std::data(items), std::size(items)) {
    }

    /// An hd_box.
    template <typename Member = detail::Whole> hd_queries boxes(Member member = {}) const {
        return of<1>(&hd_queries::boxes, member);
    }
    /// An hd_sphere.
    template <typename Member = detail::Whole> hd_queries spheres(Member member = {}) const {
        return of<1>(&hd_queries::spheres, member);
    }
    /// Six floats: the least corner, then the greatest.
    template <typename Member = detail::Whole> hd_queries float_boxes(Member member = {}) const {
        return of<6>(&hd_queries::float_boxes, member);
    }
    /// Four floats: the centre, then the radius.
    template <typename Member = detail::Whole> hd_queries float_spheres(Member member = {}) const {
        return of<4>(&hd_queries::float_spheres, member);
    }

  private:
    template <size_t Count, typename T, typename Member>
    hd_queries of(const T *hd_queries::*array, Member member) const {
        hd_queries desc{};
        desc.count = detail::count_of(_count);
        desc.*array = detail::field<T, Count>(_items, _count, member);
        desc.stride = sizeof(Item);
        return desc;
    }

    const Item *_items;
    size_t _count;
};

/// @cond
template <typename Item> Objects(const Item *, size_t) -> Objects<Item>;
template <typename Array> Objects(const Array &) -> Objects<detail::ItemOf<Array>>;
template <typename Item> Moves(const Item *, size_t) -> Moves<Item>;
template <typename Array> Moves(const Array &) -> Moves<detail::ItemOf<Array>>;
template <typename Array> Queries(const Array &) -> Queries<detail::ItemOf<Array>>;
/// @endcond

/// A surface of vertices that go in threes. `position` is three floats.
template <typename Vertices, typename Member = detail::Whole>
hd_surface_desc surface(const Vertices &vertices, Member position = {}) {
    hd_surface_desc desc{};
    desc.positions = detail::field<float, 3>(std::data(vertices), std::size(vertices), position);
    desc.position_stride = sizeof(detail::ItemOf<Vertices>);
    desc.vertex_count = detail::count_of(std::size(vertices));
    desc.triangle_count = detail::count_of(std::size(vertices) / 3);
    return desc;
}

/// A surface with `indices` of 16 or 32 bits, three for each triangle.
template <typename Vertices, typename Indices, typename Member = detail::Whole>
hd_surface_desc indexed_surface(const Vertices &vertices, const Indices &indices,
                                Member position = {}) {
    hd_surface_desc desc = surface(vertices, position);
    desc.triangle_count = detail::count_of(std::size(indices) / 3);
    if constexpr (sizeof(detail::ItemOf<Indices>) == sizeof(uint16_t))
        desc.indices16 =
            detail::field<uint16_t>(std::data(indices), std::size(indices), detail::Whole{});
    else
        desc.indices =
            detail::field<uint32_t>(std::data(indices), std::size(indices), detail::Whole{});
    return desc;
}

} // namespace hulldown

#endif
